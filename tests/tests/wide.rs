//! Types with more fields than the runtime's masks have bits.

use fhir_profiles::prelude::*;
use fhir_profiles::{Rest, r4};

macro_rules! wide {
    ($($field:ident)*) => {
        #[derive(Profile)]
        #[fhir(path = "Wide")]
        struct Wide {
            $($field: Option<r4::Integer>,)*
            last: r4::Boolean,
        }

        #[derive(Profile)]
        #[fhir(base = Wide, fixed(last = true))]
        struct Everything {
            $($field: Option<r4::Integer>,)*
            rest: Rest,
        }
    };
}

wide! {
    a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 b0 b1 b2 b3 b4 b5 b6 b7 b8 b9 c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 d0 d1 d2 d3 d4
    d5 d6 d7 d8 d9 e0 e1 e2 e3 e4 e5 e6 e7 e8 e9 f0 f1 f2 f3 f4 f5 f6 f7 f8 f9 g0 g1 g2 g3 g4 g5 g6 g7 g8 g9
}

#[derive(Profile)]
#[fhir(base = Wide, absent("g8"))]
struct Little {
    g5: r4::Integer,
    rest: Rest,
}

#[test]
fn late_fields_are_read_checked_and_written() -> Result<(), fhir_profiles::Error> {
    let json = r#"{"a0":1,"g3":2,"g5":3,"g9":4,"last":true}"#;
    assert_eq!(Wide::from_json(json)?.clone().to_json(), json);
    assert_eq!(Little::from_json(json)?.clone().to_json(), json);
    assert_eq!(Everything::builder().a0(1).g3(2).g5(3).g9(4).build()?, Everything::from_json(json)?);
    assert_eq!(Everything::from_json(json)?.to_json(), json);
    for (json, rule) in [
        (r#"{"g5":1}"#, "cardinality"),
        (r#"{"g5":1,"g8":1,"last":true}"#, "cardinality"),
        (r#"{"g5":1,"g5":1,"last":true}"#, "structure"),
    ] {
        assert_eq!(Little::from_json(json).unwrap_err().issues()[0].rule(), rule, "{json}");
    }
    Ok(())
}
