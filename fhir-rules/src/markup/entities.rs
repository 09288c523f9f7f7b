//! The named characters of HTML 4. XML lacks them, but HL7's publisher writes them into narrative.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;

const NAMES: &str = "\
    AElig=198 Aacute=193 Acirc=194 Agrave=192 Alpha=913 Aring=197 Atilde=195 Auml=196 Beta=914 Ccedil=199 Chi=935 \
    Dagger=8225 Delta=916 ETH=208 Eacute=201 Ecirc=202 Egrave=200 Epsilon=917 Eta=919 Euml=203 Gamma=915 Iacute=205 \
    Icirc=206 Igrave=204 Iota=921 Iuml=207 Kappa=922 Lambda=923 Mu=924 Ntilde=209 Nu=925 OElig=338 Oacute=211 \
    Ocirc=212 Ograve=210 Omega=937 Omicron=927 Oslash=216 Otilde=213 Ouml=214 Phi=934 Pi=928 Prime=8243 Psi=936 \
    Rho=929 Scaron=352 Sigma=931 THORN=222 Tau=932 Theta=920 Uacute=218 Ucirc=219 Ugrave=217 Upsilon=933 Uuml=220 \
    Xi=926 Yacute=221 Yuml=376 Zeta=918 aacute=225 acirc=226 acute=180 aelig=230 agrave=224 alefsym=8501 alpha=945 \
    and=8743 ang=8736 aring=229 asymp=8776 atilde=227 auml=228 bdquo=8222 beta=946 brvbar=166 bull=8226 cap=8745 \
    ccedil=231 cedil=184 cent=162 chi=967 circ=710 clubs=9827 cong=8773 copy=169 crarr=8629 cup=8746 curren=164 \
    dArr=8659 dagger=8224 darr=8595 deg=176 delta=948 diams=9830 divide=247 eacute=233 ecirc=234 egrave=232 \
    empty=8709 emsp=8195 ensp=8194 epsilon=949 equiv=8801 eta=951 eth=240 euml=235 euro=8364 exist=8707 fnof=402 \
    forall=8704 frac12=189 frac14=188 frac34=190 frasl=8260 gamma=947 ge=8805 hArr=8660 harr=8596 hearts=9829 \
    hellip=8230 iacute=237 icirc=238 iexcl=161 igrave=236 image=8465 infin=8734 int=8747 iota=953 iquest=191 \
    isin=8712 iuml=239 kappa=954 lArr=8656 lambda=955 lang=9001 laquo=171 larr=8592 lceil=8968 ldquo=8220 le=8804 \
    lfloor=8970 lowast=8727 loz=9674 lrm=8206 lsaquo=8249 lsquo=8216 macr=175 mdash=8212 micro=181 middot=183 \
    minus=8722 mu=956 nabla=8711 nbsp=160 ndash=8211 ne=8800 ni=8715 not=172 notin=8713 nsub=8836 ntilde=241 nu=957 \
    oacute=243 ocirc=244 oelig=339 ograve=242 oline=8254 omega=969 omicron=959 oplus=8853 or=8744 ordf=170 ordm=186 \
    oslash=248 otilde=245 otimes=8855 ouml=246 para=182 part=8706 permil=8240 perp=8869 phi=966 pi=960 piv=982 \
    plusmn=177 pound=163 prime=8242 prod=8719 prop=8733 psi=968 rArr=8658 radic=8730 rang=9002 raquo=187 rarr=8594 \
    rceil=8969 rdquo=8221 real=8476 reg=174 rfloor=8971 rho=961 rlm=8207 rsaquo=8250 rsquo=8217 sbquo=8218 \
    scaron=353 sdot=8901 sect=167 shy=173 sigma=963 sigmaf=962 sim=8764 spades=9824 sub=8834 sube=8838 sum=8721 \
    sup=8835 sup1=185 sup2=178 sup3=179 supe=8839 szlig=223 tau=964 there4=8756 theta=952 thetasym=977 thinsp=8201 \
    thorn=254 tilde=732 times=215 trade=8482 uArr=8657 uacute=250 uarr=8593 ucirc=251 ugrave=249 uml=168 upsih=978 \
    upsilon=965 uuml=252 weierp=8472 xi=958 yacute=253 yen=165 yuml=255 zeta=950 zwj=8205 zwnj=8204";

/// The character's number, in decimal digits.
pub(crate) fn number(name: &[u8]) -> Option<&'static str> {
    static BY_NAME: LazyLock<HashMap<&[u8], &str>> = LazyLock::new(|| {
        NAMES
            .split(' ')
            .filter_map(|entry| entry.split_once('='))
            .map(|(name, number)| (name.as_bytes(), number))
            .collect()
    });
    BY_NAME.get(name).copied()
}

/// The length of the name and the character's number, if one of HTML's entities follows an ampersand.
fn entity(after: &str) -> Option<(usize, &'static str)> {
    let length = after.bytes().take_while(u8::is_ascii_alphanumeric).count();
    match after.as_bytes().split_at(length) {
        // XML's own are frequent, and need no look-up.
        (b"" | b"amp" | b"gt" | b"lt" | b"quot", _) => None,
        (name, [b';', ..]) => Some((length, number(name)?)),
        _ => None,
    }
}

/// Spells HTML's named characters by number, so that an XML parser can read them. In CDATA sections, comments and
/// processing instructions they are plain text, and stay.
pub fn numbered(xhtml: &str) -> Cow<'_, str> {
    const VERBATIM: [(&str, &str); 3] = [("<![CDATA[", "]]>"), ("<!--", "-->"), ("<?", "?>")];
    if !xhtml.match_indices('&').any(|(at, _)| entity(&xhtml[at + 1..]).is_some()) {
        return xhtml.into();
    }
    let (mut out, mut copied, mut next) = (String::new(), 0, 0);
    while let Some(at) = xhtml[next..].find(['&', '<']).map(|offset| next + offset) {
        next = at + 1;
        if xhtml[at..].starts_with('<') {
            if let Some((start, end)) = VERBATIM.iter().find(|(start, _)| xhtml[at..].starts_with(start)) {
                let inside = at + start.len();
                next = xhtml[inside..].find(end).map_or(xhtml.len(), |length| inside + length);
            }
            continue;
        }
        if let Some((length, number)) = entity(&xhtml[at + 1..]) {
            out.extend([&xhtml[copied..=at], "#", number]);
            copied = at + 1 + length;
        }
    }
    if copied == 0 { xhtml.into() } else { (out + &xhtml[copied..]).into() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn html_names_pass_in_narrative_and_become_numbers() {
        let div = |text: &str| format!("<div xmlns='http://www.w3.org/1999/xhtml'>{text}</div>");
        assert!(crate::markup::xhtml::check_narrative(&div("CPT&reg;")).is_ok());
        assert!(crate::markup::xhtml::check_narrative(&div("&nothing;")).is_err());
        assert_eq!(super::numbered("&reg; &amp;reg; &reg &nbsp;"), "&#174; &amp;reg; &reg &#160;");
        assert_eq!(super::numbered("<![CDATA[&reg;]]><!--&reg;-->&reg;"), "<![CDATA[&reg;]]><!--&reg;-->&#174;");
    }
}
