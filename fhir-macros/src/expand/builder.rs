//! The builder. Its type has one parameter for each required field, and none for the others.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::setter_input::{self, Input};
use super::table::bound;
use crate::model::{Container, Field, Struct, Text, Wrapper};

struct Builder<'a> {
    structure: &'a Struct,
    name: Ident,
    states: Vec<State<'a>>,
}

/// A required field, and its type parameter.
struct State<'a> {
    field: &'a Ident,
    parameter: Ident,
}

/// What a method does to the state of a field.
#[derive(Clone, Copy)]
struct Sets<'a> {
    field: &'a Field,
    /// The field must not have been set yet.
    once: bool,
}

impl<'a> Builder<'a> {
    fn of(structure: &'a Struct) -> Self {
        let required = structure.fields.iter().filter(|field| field.is_required());
        let states = required
            .enumerate()
            .map(|(index, field)| State { field: &field.name, parameter: format_ident!("__S{index}") })
            .collect();
        Self { structure, name: format_ident!("{}Builder", structure.name), states }
    }

    fn parameters(&self) -> Vec<&Ident> {
        self.states.iter().map(|state| &state.parameter).collect()
    }

    /// The builder's type once this field is set.
    fn after(&self, field: &Field) -> TokenStream {
        let states = self.states.iter().map(|state| match *state.field == field.name {
            true => quote!(__rt::Set),
            false => state.parameter.to_token_stream(),
        });
        let name = &self.name;
        quote!(#name<#(#states),*>)
    }

    /// One method. `changed` is the new value.
    fn method(
        &self,
        doc: &str,
        name: &Ident,
        inputs: &TokenStream,
        changed: &TokenStream,
        sets: Option<Sets<'_>>,
    ) -> TokenStream {
        let (visibility, builder) = (&self.structure.visibility, &self.name);
        let state = sets.and_then(|sets| self.states.iter().find(|state| *state.field == sets.field.name));
        let (Some(Sets { field, once }), Some(State { parameter, .. })) = (sets, state) else {
            return quote!(#[doc = #doc] #visibility fn #name #inputs -> Self { Self(#changed) });
        };
        let (after, marker) = (self.after(field), marker(&field.name, "unset"));
        let bound = once.then(|| quote!(where #parameter: #marker));
        quote!(#[doc = #doc] #visibility fn #name #inputs -> #after #bound { #builder(#changed) })
    }

    /// A body is one call that takes all its arguments, so the compiler has no drops to work out for it.
    fn setters(&self, index: usize, field: &Field) -> TokenStream {
        let Field { name, value, item, .. } = field;
        // The compiler resolves each link in Markdown, in every build. It leaves HTML alone.
        let page = format!("struct.{}.html#structfield.{}", self.structure.name, field.label());
        let doc = format!("Sets <a href='{page}'>`{}`</a>.", field.label());
        if field.is_fixed() && field.min <= 1 {
            let (doc, changed) = ("Adds the element, with its fixed value.", quote!(__rt::fill(self.0, #index)));
            return if field.default {
                TokenStream::new()
            } else {
                self.method(doc, name, &quote!((self)), &changed, None)
            };
        }
        let wrap = match field.wrapper {
            Wrapper::None => None,
            Wrapper::Box => Some(quote!(<#item>::new)),
            Wrapper::Slice => Some(quote!(__rt::carry::<#value>)),
            Wrapper::Extension => Some(quote!(__rt::around::<#value, #item>)),
        };
        let call = |function: &str, argument: TokenStream| match &wrap {
            None => {
                let function = format_ident!("{function}");
                quote!(__rt::#function(self.0, #index, #argument))
            }
            Some(wrap) => {
                let function = format_ident!("{function}_as");
                quote!(__rt::#function(self.0, #index, #argument, #wrap))
            }
        };
        let argument = |input| setter_input::argument(self.structure, index, input);
        let [one, optional] = [false, true].map(|is_optional| setter_input::bound(value, is_optional));
        let takes_one = quote!(<__H>(self, value: impl #one));
        let (inputs, changed) = match field.container {
            Container::One => (takes_one.clone(), call("set", argument(Input::One))),
            Container::Option => {
                (quote!(<__H>(self, value: impl #optional)), call("set_optional", argument(Input::Option)))
            }
            Container::Vec => (
                quote!(<__H>(self, values: impl __rt::IntoIterator<Item: __rt::IntoField<#value, __H>>)),
                call("set_all", argument(Input::All)),
            ),
            Container::List { min, max } => {
                let message =
                    format!("`{}` takes {min}..{} items", field.label(), max.map_or("*".into(), |max| max.to_string()));
                let (max, set_list) = (bound(max), call("set_list", argument(Input::List { min, max })));
                (
                    quote! {
                        <__L: __rt::Fits<#min, { #max }>>(self, values: impl __rt::IntoListField<#value, #min, { #max }, __L>)
                    },
                    quote!({
                        const { ::core::assert!(__L::FITS, #message) };
                        #set_list
                    }),
                )
            }
        };
        let setter = self.method(&doc, name, &inputs, &changed, Some(Sets { field, once: true }));
        let adder = format_ident!("add_{}", field.label());
        if matches!(field.container, Container::One | Container::Option)
            || self.structure.fields.iter().any(|other| other.name == adder)
        {
            return setter;
        }
        let (push, sets) =
            (call("push", argument(Input::One)), (field.min == 1).then_some(Sets { field, once: false }));
        let adder = self.method("Adds one item after the others.", &adder, &takes_one, &push, sets);
        quote!(#setter #adder)
    }
}

/// The trait for a field in a state. It lacks the field's span, so that errors and editors do not point there for it.
fn marker(field: &Ident, state: &str) -> Ident {
    format_ident!("{}_is_{state}", field, span = Span::call_site())
}

/// Two traits for a required field, so that the compiler's message has the field's plain name.
fn demands(field: &Ident) -> TokenStream {
    let demand = |marker: Ident, state: TokenStream, message: String, label: String| {
        quote! {
            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            pub trait #marker {}
            #[diagnostic::do_not_recommend]
            impl<__S: __rt::#state> #marker for __S {}
        }
    };
    let (missing, remedy) =
        (format!("the required field `{field}` is not set"), format!("call `.{field}(..)` before this"));
    let set = demand(marker(field, "set"), quote!(IsSet), missing, remedy);
    let repeated = format!("the field `{field}` is set twice");
    let unset = demand(marker(field, "unset"), quote!(IsUnset), repeated, "it is set above".to_owned());
    quote!(#set #unset)
}

pub fn declare(structure: &Struct) -> TokenStream {
    let builder = Builder::of(structure);
    let (name, target, visibility, parameters) =
        (&builder.name, &structure.name, &structure.visibility, builder.parameters());
    let required: Vec<_> = builder.states.iter().map(|state| format!("`{}`", state.field)).collect();
    let doc = match required.is_empty() {
        true => format!("Builds a [`{target}`]. No field is required."),
        false => format!(
            "Builds a [`{target}`].\n\nIt has a type parameter for each required field: {}.",
            required.join(", ")
        ),
    };
    quote! {
        #[doc = #doc]
        #[must_use = "a builder does nothing until `build()` is called"]
        #visibility struct #name<#(#parameters = ::fhir_profiles::state::Unset),*> (::fhir_profiles::__private::Draft<(#(#parameters,)*)>);
    }
}

pub fn expand(structure: &Struct) -> TokenStream {
    let builder = Builder::of(structure);
    let (name, target, visibility, parameters) =
        (&builder.name, &structure.name, &structure.visibility, builder.parameters());
    let markers: Vec<_> = builder.states.iter().map(|state| marker(state.field, "set")).collect();
    let demands = builder.states.iter().map(|state| demands(state.field));
    let repeated: Vec<_> = (0..parameters.len()).map(|index| format_ident!("__R{index}")).collect();
    let same_states = (!repeated.is_empty()).then(|| quote!(where (#(#parameters,)*): __rt::Same<(#(#repeated,)*)>));
    let kept = parameters.iter().map(|_| quote!(__rt::Kept));
    let setters = structure.fields.iter().enumerate().map(|(index, field)| builder.setters(index, field));
    // A field of this name had its setter first.
    let build_with = structure.fields.iter().all(|field| field.name != "build_with").then(|| {
        quote! {
            /// Builds with other options than the defaults, such as `thorough` and `waive`.
            #[inline]
            #visibility fn build_with(self, options: &__rt::Options) -> __rt::Result<#target, ::fhir_profiles::Error>
            where #(#parameters: #markers),*
            {
                __rt::build_with(self.0, options)
            }
        }
    });
    let (label, wraps) = (name.to_string(), wraps(structure));
    quote! {
        #(#demands)*
        impl #target {
            /// Starts a builder. Its `build()` does not compile until every required field is set.
            #[inline]
            #visibility fn builder() -> #name {
                #name(__rt::start::<Self, _>())
            }
            /// A builder that starts from this value.
            #[inline]
            #visibility fn into_builder(self) -> #name<#(#kept),*> {
                #name(__rt::resume(self))
            }
        }
        impl<#(#parameters),*> #name<#(#parameters),*> {
            #(#setters)*
            /// Checks the rules that the type cannot hold, and gives the value.
            #[inline]
            #visibility fn build(self) -> __rt::Result<#target, ::fhir_profiles::Error>
            where #(#parameters: #markers),*
            {
                __rt::build(self.0)
            }
            #build_with
        }
        impl<#(#parameters,)* #(#repeated: #markers),*> __rt::Builds<(#(#repeated,)*)> for #name<#(#parameters),*>
        #same_states
        {
            type Target = #target;
            #[inline]
            fn into_draft(self) -> __rt::Draft<()> {
                __rt::Draft::in_state(self.0)
            }
        }
        impl<#(#parameters),*> ::core::clone::Clone for #name<#(#parameters),*> {
            #[inline]
            fn clone(&self) -> Self {
                Self(::core::clone::Clone::clone(&self.0))
            }
        }
        impl<#(#parameters),*> __rt::fmt::Debug for #name<#(#parameters),*> {
            #[inline]
            fn fmt(&self, f: &mut __rt::fmt::Formatter<'_>) -> __rt::fmt::Result {
                __rt::Draft::debug(&self.0, #label, f)
            }
        }
        #wraps
    }
}

/// Lets a setter take, in place of this struct, the value of one field.
fn wraps(structure: &Struct) -> Option<TokenStream> {
    let named = |wrapped: &Text| structure.fields.iter().find(|field| field.label() == wrapped.value);
    let Field { name, value, container, .. } =
        structure.wrapped.as_ref().and_then(named).or(structure.only_required().filter(|_| structure.wraps))?;
    let (wraps, given) = match container {
        Container::One | Container::Option => (quote!(Wraps), quote!(#value)),
        Container::Vec | Container::List { .. } => (quote!(WrapsList), quote!(__rt::Vec<#value>)),
    };
    let (target, base) = (&structure.name, setter_input::base_of(structure));
    let index = structure.fields.iter().position(|field| field.name == *name)?;
    Some(quote! {
        impl __rt::#wraps for #target {
            const FIELD: usize = #index;
            type Base = #base;
            type Value = #value;
            #[inline]
            fn around(value: #given) -> __rt::Draft<()> {
                __rt::Builds::into_draft(Self::builder().#name(value))
            }
        }
    })
}
