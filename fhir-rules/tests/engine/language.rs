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
fn aggregates_and_fallbacks() {
    check(
        "(1 | 2 | 4).sum() => 7
        (1 'kg' | 500 'g').sum() => 1.500 'kg'
        (1 'kg' | 2 'm' | 3 'kg').sum() =>
        {}.sum() | {}.min() | {}.avg() =>
        (1 | 2).avg() => 1.5
        (2 'm' | 400 'cm').avg() => 3.00 'm'
        (2 | 1.5 | 3).min() | name.given.max() => 1.5,Zoë
        (@2020 | @2020-06 | @2021-03).max() => 2021-03
        (@2020 | @2020-06 | @2021-03).min() =>
        name.select(coalesce(family, given.first(), 1 < 'not evaluated')) => Okafor,Ada
        Patient.coalesce(deceased, gender) | deceased.coalesce('none') => female,none
        name.repeatAll(given).count() | name.repeat(given).count() => 3,2
        (3 | 1 | 2).sort($this desc).combine((5 | 4).sort($this asc), true) => 3,2,1,4,5
        1.5 'mg'.round() | 1.5 'mg'.floor() => 2 'mg',1 'mg'
        (name.family as String) | name.family.as(String) | (gender as String) => Okafor",
    );
}

#[test]
fn parts_of_dates_and_the_time_between_them() {
    check(
        "birthDate.select(yearOf() | monthOf() | dayOf() | hourOf() | timeOf()) => 1980,2,29
        @T10:30:05.250.select(yearOf() | hourOf() | minuteOf() | secondOf() | millisecondOf()) => 10,30,5,250
        @2020-01-01T23:30:00-07:30.select(dateOf() | timeOf() | timezoneOffsetOf()) => 2020-01-01,23:30:00,-7.5
        @2020.monthOf() | gender.yearOf() | @T10:30:05.millisecondOf() =>
        birthDate.duration(@1998-02-28, 'year') => 17
        birthDate.duration(@1998-03-01T08:00:00Z, 'year') => 18
        birthDate.difference(@1998-01-01, 'year') => 18
        @2024-03-10.duration(@2024-01-20, 'month') => -1
        @2024-06-01.duration(@2024-06-02, 'week') | @2024-06-01.difference(@2024-06-02, 'week') => 0,1
        @2024-06-02.difference(@2024-06-08, 'week') => 0
        @2024-06-01T23:00:00Z.duration(@2024-06-02T03:30:00+02:00, 'minute') => 150
        @T10:59.difference(@T11:01, 'hour') => 1
        @2024-06.duration(@2024-08-01, 'day') =>",
    );
}

#[test]
fn units_convert_by_the_whole_table() {
    check(
        "10 'kPa' < 120 'mm[Hg]' => true
        1 'mm[Hg]' = 133.322 'Pa' => true
        1 'mmol/L' = 1 'meq/L' => true
        1 'm[IU]/mL' = 1 '[iU]/L' => true
        60 'U' = 1 'ukat' => true
        1 '[gal_us]' = 3.785411784 'L' => true
        1 '[tbs_us]' = 3 '[tsp_us]' => true
        1 '10*3/uL' = 1 '10*9/L' => true
        1 'mg/(kg.d)' = 7 'mg/kg/wk' => true
        24 '{tablet}/d' = 1 '/h' => true
        1 'KiBy' = 8192 'bit' => true
        180 'deg' = 1 '[pi].rad' => true
        1 '[ly]3' > 1 '[mi_i]3' => true
        37 'Cel' = 98.6 '[degF]' => true
        310.15 'K'.toQuantity('Cel') => 37.00 'Cel'
        80 '[degRe]' = 100000 'mCel' => true
        1 'B' = 10 'dB' => true
        1 'Cel' + 1 'K' =>
        1 '[IU]' < 1 'mg' =>
        1 '[IU]' < 1 '[arb\\'U]' =>
        1 year = 1 'a' =>
        (1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 37 'Cel' | 98.6 '[degF]' | 1 'mol' | 1000 'mmol').count() => 10",
    );
}

#[test]
fn flags_and_substitutions() {
    check(
        r"'A'.replaceMatches('(A)', '$1x $12 ${1}0 $2. \\$1 $$ $') => Ax A2 A0 . $1 $ $
        '1/2'.replaceMatches('(?<top>.)/(?<low>.)', '${low}/$top') => 2/1
        'ab'.replaceMatches('', 'x') => ab
        'aB'.replaceMatches('b', 'c', 'i') => ac
        'a\nB'.matches('^b$', 'mi') | 'a\nB'.matches('^b$', 'i') => true,false
        'a\nb'.matchesFull('a', 'm') => false
        'A'.matches('a', 'I'.lower()) => true",
    );
}

const FULL_PATTERNS: &str = r"'Zoë-Ø'.matches('^[\\p{L} -]+$') => true
    'Z1'.matches('^[\\p{IsLatin} -]+$') => false
    '0001'.matches('^(?!000)[0-9]{4}$') => false
    '1001'.matchesFull('(?!000)\\d{4}') => true
    '١٠٠١'.matchesFull('(?!000)\\d{4}') => false
    'abab'.matchesFull('(ab)\\1') => true
    'e'.matches('[a-z&&[^aeiou]]') => false
    'É'.matches('é', 'i') => true
    'a1 b1'.replaceMatches('(?<=b)(\\d)', '$1x') => a1 b1x";

#[test]
fn patterns_beyond_the_small_engine_need_the_feature() {
    for (text, _) in FULL_PATTERNS.lines().map(|line| line.split_once(" =>").unwrap()) {
        assert!(Expression::parse(text).unwrap().needs_full_regex(), "{text}");
        assert_eq!(evaluate(text) == Err(Error::Undecided), cfg!(not(feature = "full-regex")), "{text}");
    }
    if cfg!(feature = "full-regex") {
        check(FULL_PATTERNS);
    }
}

#[test]
fn undecided_takes_part_in_logic() {
    check(
        "gender.memberOf('unknown') or true => true
        gender.memberOf('unknown') and false => false
        ('Device/1' | '#clinic').exists(resolve() is Organization) => true",
    );
    for text in ["gender.memberOf('unknown') or false", "'Device/1'.resolve().empty()", "1 '[pH]' < 1 'mol/l'"] {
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
        "name.repeatAll($this)",
        "name.given.sum()",
        "name.coalesce(family)",
        "@T10:00.duration(@T11:00, 'day')",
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
        ("a.matches('a', 'x')", "at character 3: the pattern does not compile: its flags"),
        ("a.matches('(?=a')", "at character 3: the pattern does not compile"),
        (r"a.matches('\\p{Klingon}')", "at character 3: the pattern does not compile: the Unicode class `Klingon`"),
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
        A.lowBoundary(#);A.highBoundary(#);A.skip(#);A.toQuantity(#);A.split(#);A.duration(#, 'millisecond');(A | #).avg();(A | #).min();\
        A.decode(#);(A | #).sort()";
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
