//! The code systems that need neither a definition nor a server.

use fhir_rules::systems::{self, BCP_13, BCP_47, ISO_3166, ISO_4217, UCUM};

pub(super) struct BuiltIn {
    pub has: fn(&str) -> bool,
    pub expectation: &'static str,
}

pub(super) fn built_in(system: &str) -> Option<BuiltIn> {
    let (has, expectation): (fn(&str) -> bool, _) = match system {
        BCP_47 => (systems::is_language_tag, "expected a language tag of BCP 47, such as en or de-CH"),
        BCP_13 => (systems::is_media_type, "expected a media type, such as application/pdf"),
        UCUM => (systems::is_unit, "expected a unit of UCUM, such as mm[Hg] or mg/dL"),
        ISO_4217 => (systems::is_currency, "expected a currency of ISO 4217, such as EUR"),
        ISO_3166 => (systems::is_country, "expected a country of ISO 3166-1, such as NL, NLD or 528"),
        _ => return None,
    };
    Some(BuiltIn { has, expectation })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_tells_its_codes_from_others() {
        for (system, valid, invalid) in [
            (
                BCP_47,
                "en|EN-us|gsw|zh-yue-HK|zh-Hant-TW|es-419|de-CH-1901|sl-rozaj-biske|en-a-bb-x-c|x-ours|i-klingon|en-QM",
                "English please|english|e|qq|en_US|en-|en--US|en-US-US|en-UK|en-a|en-x|de-1901-1901|en-a-bb-a-cc|é",
            ),
            (
                BCP_13,
                r#"text/plain|application/fhir+json; charset=utf-8|a/b;c="d; \"e"|json|text/cql-identifier|image/*"#,
                r#"pdf file|pdf|text/|/plain|text/plain a|text/plain; charset|a/b/c|a/b;c="d|-text/plain"#,
            ),
            (
                UCUM,
                "mm[Hg]|mg/dL|/min|10*3/uL|kg.m-2|m2|%|1|{beats}/min|mL/(24.h)|g{total}|[in_i]|B[10.nV]|Cel|dam|10^-3|[IU]/L",
                "mmHg|mcg|IU|kg m|m/|m..s|(m|m)|k[in_i]|kmin|{a|{é}|m+|k|MG/DL|°C|m{a}{b}|[degF|()|2m",
            ),
            (ISO_4217, "EUR|USD|XXX", "eur|EURO|US|ABC|R U"),
            (ISO_3166, "NL|NLD|528|ZZ|AA|QM|XAB|999", "nl|UK|899|N|L N|QL|ZZZZ|zz|XX1"),
        ] {
            let has = built_in(system).unwrap().has;
            valid.split('|').for_each(|code| assert!(has(code), "{system} has {code}"));
            invalid.split('|').chain([""]).for_each(|code| assert!(!has(code), "{system} lacks {code}"));
        }
    }
}
