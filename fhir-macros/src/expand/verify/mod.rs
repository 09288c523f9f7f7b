//! Constant assertions that hold a profile against its base type, each at the place that it is about.

mod values;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

use super::table::{bound, if_extension};
use crate::model::{Field, Struct, Text, Wrapper};
use crate::signature;

pub fn expand(structure: &Struct) -> TokenStream {
    let Some(base) = structure.base.as_ref().filter(|_| !structure.generated) else { return TokenStream::new() };
    let base_name = base.to_token_stream().to_string().replace(' ', "");
    let (fields, about) = (quote!(<#base as __rt::Described>::FIELDS), quote!(<#base as __rt::Described>::ABOUT));
    let root = quote!(__rt::verify::Spot::of(__rt::DATA_TYPES, #about, #fields, &[]));
    let mut checks = Assertions { fields, about, root, base_name, tokens: TokenStream::new() };
    let is_profile = quote!(<#base as __rt::Described>::IS_PROFILE);
    checks.add(base.span(), quote!(!#is_profile), "the base must be a resource or data type, not a profile");
    checks.structure(structure);
    for (index, field) in structure.fields.iter().enumerate() {
        checks.field(field, structure);
        let conflicts =
            structure.fields[..index].iter().filter(|earlier| signature::are_rivals(earlier, field, structure));
        conflicts.for_each(|earlier| checks.distinct(earlier, field));
    }
    let (name, signature, tokens) = (&structure.name, signature::of_struct(structure), checks.tokens);
    let signature = match &structure.url_if_extension {
        Some(url) => if_extension(name, signature::has("url", &url.value), signature),
        None => signature.into_token_stream(),
    };
    quote! {
        use __rt::verify::Otherwise as _;
        impl __rt::verify::ByHand for #name {
            const SIGNATURE: &'static str = #signature;
        }
        #tokens
    }
}

struct Assertions {
    /// These three are the base type's.
    fields: TokenStream,
    about: TokenStream,
    root: TokenStream,
    base_name: String,
    tokens: TokenStream,
}

/// A field's type without its `Box` or `Slice`.
fn held_type(field: &Field) -> &Type {
    if field.wrapper == Wrapper::Extension { &field.item } else { &field.value }
}

impl Assertions {
    fn add(&mut self, span: Span, holds: TokenStream, message: &str) {
        let message = message.replace('{', "{{").replace('}', "}}");
        let failure = quote_spanned!(span=> ::core::panic!(#message));
        self.tokens.extend(quote!(const _: () = if !(#holds) { #failure };));
    }

    fn lacks(&self, element: &Text) -> String {
        format!("`{}` has no element `{}`", self.base_name, element.value)
    }

    fn element(&mut self, element: &Text, span: Span) {
        let root = &self.root;
        self.add(span, quote!(#root.has_element(#element)), &self.lacks(element));
    }

    fn is_list(&mut self, element: &Text, span: Span) {
        let (fields, message) =
            (&self.fields, format!("`{}` of `{}` is no list, so it has no slices", element.value, self.base_name));
        self.add(span, quote!(__rt::verify::is_list(#fields, #element)), &message);
    }

    fn structure(&mut self, structure: &Struct) {
        let (fields, root) = (self.fields.clone(), self.root.clone());
        for (index, fixed) in structure.fixed.iter().enumerate() {
            let key = &fixed.key;
            self.add(key.span, quote!(__rt::verify::has_key(#fields, #key)), &self.lacks(key));
            self.literal(&quote!(#root.child(#key)), &fixed.value, &key.value);
            let earlier = structure.fixed[..index].iter().map(|earlier| (&earlier.key, key.span));
            let absent = structure.absent.iter().map(|name| (name, name.span));
            let with_field = structure.fields.iter().map(|field| (&field.element, field.name.span()));
            for (other, span) in earlier.chain(absent).chain(with_field) {
                if key.value.chars().zip(other.value.chars()).take(2).all(|(a, b)| a == b) {
                    let message = format!("`{}` is fixed, so the element cannot be stated again", key.value);
                    self.add(span, quote!(!__rt::verify::same_element(#fields, #key, #other)), &message);
                }
            }
        }
        for element in &structure.absent {
            self.element(element, element.span);
            let message = format!("`{}` is required in `{}`", element.value, self.base_name);
            self.add(element.span, quote!(__rt::verify::within_bounds(#fields, #element, Some(0), 0)), &message);
        }
        for slicing in &structure.slicings {
            let element = &slicing.element;
            self.element(element, element.span);
            self.is_list(element, element.span);
            self.tests(&quote!(#root.element(#element)), &slicing.tests);
        }
        self.rules(&root, &structure.rules, &structure.name.to_string(), structure.name.span());
        if structure.simple {
            self.add(structure.name.span(), quote!(#root.allows("Extension")), "only an extension can be `simple`");
        }
    }

    fn field(&mut self, field: &Field, structure: &Struct) {
        let Field { element, item, min, .. } = field;
        let (fields, span, about) = (self.fields.clone(), field.name.span(), quote!(<#item as __rt::Item>::ABOUT));
        let (base, place) = (self.about.clone(), format!("`{}` of `{}`", element.value, self.base_name));
        self.element(element, span);
        self.add(
            item.span(),
            quote!(__rt::verify::same_release(#base, #about)),
            "this type is of another FHIR release than the base",
        );
        self.add(
            item.span(),
            quote!(__rt::verify::is_sound_choice(__rt::DATA_TYPES, #about)),
            "a choice holds each type once, and either resources or data types",
        );
        let max = bound(field.max);
        let min = if structure.is_sliced(element) { quote!(None) } else { quote!(Some(#min)) };
        let looser = format!("the cardinality of this field is looser than that of {place}");
        self.add(span, quote!(__rt::verify::within_bounds(#fields, #element, #min, #max)), &looser);
        if !field.slice.is_empty() {
            self.is_list(element, span);
        }
        let held = held_type(field);
        let probe = quote!(__rt::verify::Probe::<#held>);
        let spot = quote!(__rt::verify::Spot::of(__rt::DATA_TYPES, #about, #probe::OF_BASE, #probe::OF_ITSELF));
        self.rules(&spot, field.rules_on_value(), &field.label(), span);
        if field.wrapper == Wrapper::Slice {
            let message = format!("an item of {place} cannot carry the type of this field");
            self.add(span, quote!(__rt::verify::can_carry(__rt::DATA_TYPES, #fields, #element, #about)), &message);
            self.carrier(field, &place);
        } else {
            let message = format!("{place} does not allow the type of this field");
            self.add(span, quote!(__rt::verify::allows_type(#fields, #element, #about)), &message);
            self.tests(&spot, &field.tests);
        }
    }

    /// The item around the value of a `Slice<T>`.
    fn carrier(&mut self, field: &Field, place: &str) {
        let (root, element) = (self.root.clone(), &field.element);
        let item = quote!(#root.element(#element));
        let lacks = |name: &Text| format!("an item of {place} has no element `{}`", name.value);
        if let Some(fixed) = &field.key {
            let key = &fixed.key;
            self.add(key.span, quote!(#item.has_key(#key)), &lacks(key));
            self.literal(&quote!(#item.child(#key)), &fixed.value, &key.value);
        }
        for name in &field.absent {
            self.add(name.span, quote!(#item.has_element(#name)), &lacks(name));
            let ty = &field.item;
            let is_needed = quote!(__rt::verify::is_carried_in(<#ty as __rt::Item>::ABOUT, #name));
            self.add(name.span, quote!(!#is_needed), &format!("this slice needs `{}`", name.value));
        }
        self.rules(&item, &field.rules, &element.value, field.name.span());
        self.tests(&item, &field.tests);
    }

    /// What the attributes alone show has been reported already.
    fn distinct(&mut self, earlier: &Field, field: &Field) {
        let both = [earlier, field];
        if signature::of_field(earlier) == signature::of_field(field)
            || !both.into_iter().any(signature::depends_on_type)
        {
            return;
        }
        let [ours, theirs] = both.map(|slice| {
            let (held, stated) = (held_type(slice), signature::of_field(slice));
            match signature::depends_on_type(slice) {
                true => quote!(__rt::verify::or(__rt::verify::Probe::<#held>::SIGNATURE, #stated)),
                false => quote!(#stated),
            }
        });
        self.add(field.name.span(), quote!(!__rt::verify::same(#ours, #theirs)), &signature::clash(field, earlier));
    }
}
