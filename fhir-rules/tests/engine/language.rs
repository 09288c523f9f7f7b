//! The language as `evaluate` and `parse` give it.

use std::cmp::Ordering;

use fhir_rules::{Error, Evaluator, Expression, compare};

use crate::tree::{Around, Tree};

const PATIENT: &str = "
resource Patient
 contained Organization
  id id clinic
 active boolean true
 name HumanName
  family string Okafor
  given string Ada
  given string Zoë
 name HumanName
  given string Ada
 gender code female
 birthDate date 1980-02-29
  extension Extension
   url uri urn:weight
   value Quantity
    value decimal 3.50
    code code kg
 maritalStatus CodeableConcept
  coding Coding
   system uri urn:other
   code code red
  coding Coding
   system uri urn:colors
   code code red
 managingOrganization Reference
  reference string #clinic
";

fn evaluate(text: &str) -> Result<String, Error> {
    let (tree, expression) = (Tree::parse(PATIENT), Expression::parse(text).unwrap());
    let values = Evaluator::default().evaluate(&expression, Some(&tree), &Around::of(&tree))?;
    Ok(values.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
}

/// Each line is `expression => result`.
fn check(cases: &str) {
    for (expression, expected) in cases.trim().lines().map(|line| line.split_once(" =>").unwrap()) {
        assert_eq!(evaluate(expression).as_deref(), Ok(expected.trim()), "{expression}");
    }
}

#[test]
fn paths_and_collections() {
    check(
        "Patient.name.given => Ada,Zoë,Ada
        Device.name =>
        name[1].given | name.family => Ada,Okafor
        name.given.tail().combine(gender) => Zoë,Ada,female
        name.given.exclude('Zoë') => Ada,Ada
        name.given.intersect('Ada' | 'Bo') => Ada
        name.given.sort(-$this).first() => Zoë
        name.select($index) => 0,1
        name.given.aggregate($total + length(), 0) => 9
        name.defineVariable('n', family).given.select(%n & '/' & $this).last() => Okafor/Ada
        descendants().ofType(Coding).count() => 2
        birthDate.extension('urn:weight').value > 3400 'g' => true
        birthDate.extension.valueQuantity.value => 3.50
        managingOrganization.resolve().type().name => Organization
        maritalStatus.memberOf('colors') => true
        maritalStatus.coding.select(memberOf('colors')) => false,true
        conformsTo('Patient') and gender is string and active.is(Boolean).not() => true
        1.repeat(iif($this < 20, $this + 1, 2.0)).count() => 19",
    );
}

#[test]
fn strings() {
    check(
        r"'añb'.substring(1, 1) => ñ
        'añb'.indexOf('b') => 2
        'a-b'.split('-').join('+') => a+b
        'a1b22'.replaceMatches('([0-9]+)', '<$1>') => a<1>b<22>
        'a\nb'.matches('^a.b$') => true
        'xay'.matchesFull('a') => false
        'ñ'.encode('base64') => w7E=
        'C3B1'.decode('hex') => ñ
        '<&>'.escape('html').unescape('html') => <&>
        '\ud83d\ude00'.length() => 1
        'A b' ~ 'a\tB' => true",
    );
}

#[test]
fn numbers_are_exact_and_overflow_is_empty() {
    check(
        "0.1 + 0.2 => 0.3
        -7 div 2 | -7 mod 2 => -3,-1
        1 / 8 => 0.125
        (2 / 3).round(4) => 0.6667
        (-2.5).round() => -3
        9223372036854775807 + 1 =>
        2.power(200) =>
        7 mod 0 =>
        49.sqrt() => 7
        2.50.lowBoundary(3) | 2.50.highBoundary(3) => 2.495,2.505
        36 'km/h' = 10 'm/s' => true
        1 'kg' + 500 'g' => 1.500 'kg'
        1 'kg' < 1 'm' =>
        2 years = 24 months => true",
    );
}

#[test]
fn dates_keep_their_precision() {
    check(
        "birthDate + 1 year => 1981-02-28
        birthDate + 307 days => 1981-01-01
        @T23:30 + 45 minutes => 00:15
        @9999-12-31 + 1 day =>
        birthDate < @1981 => true
        birthDate < @1980 =>
        @2021-01-01T00:30:00+01:00 = @2020-12-31T23:30:00Z => true
        @2024-02.highBoundary() => 2024-02-29
        '2023-02-29'.convertsToDate() => false
        today() > birthDate => true",
    );
}

#[test]
fn undecided_takes_part_in_logic() {
    check(
        "gender.memberOf('unknown') or true => true
        gender.memberOf('unknown') and false => false
        ('Device/1' | '#clinic').exists(resolve() is Organization) => true",
    );
    for text in ["gender.memberOf('unknown') or false", "'Device/1'.resolve().empty()", "1 'Cel' < 1 '[degF]'"] {
        assert_eq!(evaluate(text), Err(Error::Undecided), "{text}");
    }
}

#[test]
fn misuse_and_endless_growth_fail() {
    for text in [
        "name.given.length()",
        "gender < 1",
        "1.repeat($this + 1)",
        "'ab'.repeat($this + $this)",
        "5 year.repeat($this / 3)",
    ] {
        assert!(matches!(evaluate(text), Err(Error::Failed(_))), "{text}");
    }
}

#[test]
fn syntax_errors_give_place_and_cause() {
    for (text, message) in [
        ("a.b c", "at character 5: expected an operator or the end"),
        ("'é' + 'x", "at character 7: the quotation is not closed"),
        ("a.subsumes('x')", "at character 3: the function subsumes() is not supported"),
        ("a.where()", "at character 3: where() takes 1 argument, not 0"),
        ("defineVariable('v') | %v", "at character 23: the variable %v is not known"),
        ("a is strin", "at character 6: `strin` is not a type"),
        ("a.matches('(')", "at character 3: the pattern does not compile"),
    ] {
        let error = Expression::parse(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn depth_is_limited_to_what_the_stack_holds() {
    for piece in ["(", "-", "a.", "1+", "a.where("] {
        assert!(Expression::parse(&piece.repeat(50_000)).unwrap_err().to_string().contains("too deeply"));
    }
    assert_eq!(evaluate(&format!("1{}", ".select($this)".repeat(199))).unwrap(), "1");
    assert_eq!(evaluate(&format!("{}1{}", "select(".repeat(63), ")".repeat(63))).unwrap(), "1");
}

#[test]
fn extreme_operands_neither_panic_nor_quote_data() {
    let operands = "{};0;-1;9223372036854775807;(-9223372036854775807 - 1);0.1.power(999);'';'é';name;@0001;@T23:59:60;\
        9999999999999999999999999999999999999.9;@9999-12-31T23:59:59.999999999-14:00;\
        9223372036854775807 days;-9223372036854775807 months;1 'km127/0';1 '(/';1 'ms'";
    let forms = "A + #;A - #;A * #;A / #;A div #;A mod #;A < #;A ~ #;A.power(#);A.round(#);A.log(#);A.substring(#, #);\
        A.lowBoundary(#);A.highBoundary(#);A.skip(#);A.toQuantity(#);A.split(#);A.decode(#);(A | #).sort()";
    for form in forms.split(';') {
        for (a, b) in operands.split(';').flat_map(|a| operands.split(';').map(move |b| (a, b))) {
            let result = evaluate(&form.replace('A', &format!("({a})")).replace('#', b));
            assert!(!matches!(result, Err(Error::Failed(cause)) if cause.contains("Ada")));
        }
    }
}

#[test]
fn limits_compare_across_types_and_units() {
    let order = |a: &str, b: &str| compare(&Tree::parse(a), &Tree::parse(b));
    assert_eq!(order("a decimal 1e245", "b integer 5"), Some(Ordering::Greater));
    assert_eq!(order("a decimal -1e-245", "b decimal -1e245"), Some(Ordering::Greater));
    assert_eq!(order("a date 2020", "b dateTime 2020-06-01"), None);
    let (days, week) = ("a Age\n value decimal 6\n code code d", "b Quantity\n value decimal 1\n code code wk");
    assert_eq!(order(days, week), Some(Ordering::Less));
}
