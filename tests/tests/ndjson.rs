//! Reading and writing NDJSON.

use std::io::{self, Read, Write};

use fhir_profiles::ParseOptions;
use fhir_profiles::ndjson::{Reader, Writer};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Parameters, Resource};
use fhir_profiles::uds_plus::v1_1_0::UdsPlusPatientReportingParameters;

fn line(name: impl std::fmt::Display) -> String {
    format!(r#"{{"resourceType":"Parameters","parameter":[{{"name":"{name}","valueBoolean":true}}]}}"#)
}

fn lines(count: usize) -> String {
    (0..count).map(|index| line(format_args!("é😀{index}")) + "\n").collect()
}

fn reader<R: Read>(input: R) -> Reader<Parameters, R> {
    Reader::new(input).unwrap()
}

/// Each value as JSON, and each error as its message.
fn outcomes(reader: Reader<Parameters, impl Read>) -> Vec<String> {
    reader.map(|outcome| outcome.map_or_else(|error| error.to_string(), |value| value.to_json())).collect()
}

/// The outcomes, which are the same on several threads and when the input arrives byte by byte.
fn read(input: impl AsRef<[u8]>) -> Vec<String> {
    let found = outcomes(reader(input.as_ref()));
    assert_eq!(outcomes(reader(input.as_ref()).threads(3)), found);
    assert_eq!(outcomes(reader(Trickle(input.as_ref()))), found);
    found
}

struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(out)
    }
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn every_form_of_a_file_reads_as_the_clean_one() {
    let clean = lines(3);
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let forms = [
        ("clean", clean.clone().into_bytes()),
        ("no last newline", clean.trim_end().into()),
        ("blank lines", format!("\u{feff}\n{}", clean.replace('\n', "\n\n \t\r\n")).into()),
        ("a mark and CRLF", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE without a mark", utf16(&clean, u16::to_le_bytes)),
        ("UTF-16 BE without a mark", utf16(&clean, u16::to_be_bytes)),
        ("gzip", gzip(&clean)),
        ("gzip of UTF-16", gzip(utf16(&marked, u16::to_le_bytes))),
        ("gzip in members", clean.as_bytes().chunks(50).flat_map(gzip).collect()),
    ];
    for (form, bytes) in forms {
        assert_eq!(read(bytes), clean.lines().collect::<Vec<_>>(), "{form}");
    }
    for empty in [&b""[..], b"\n", b"\xEF\xBB\xBF", b"\xFF\xFE", &gzip("")] {
        assert_eq!(read(empty), [""; 0]);
    }
}

#[test]
fn a_bad_line_is_named_and_reading_goes_on() {
    let nameless = r#"{"resourceType":"Parameters","id":"a b","parameter":[{"valueBoolean":true}]}"#;
    let found = read(format!("{}\n\n{}\n{nameless}\n{}", line("a"), &line("b")[..45], line("c")));
    assert_eq!([&found[0], &found[3]], [&line("a"), &line("c")]);
    assert!(found[1].starts_with("line 3: ") && found[1].contains("cut short"), "{}", found[1]);
    assert!(found[1].contains("at line 3, column 46"), "{}", found[1]);
    assert_eq!(found[2].lines().filter(|issue| issue.starts_with("line 4: Parameters.")).count(), 2, "{}", found[2]);
}

#[test]
fn broken_characters_refuse_their_line_alone() {
    let mut text = utf16(&format!("{}\n{}\n{}", line("?"), line("b"), line("c")), u16::to_le_bytes);
    let at = text.iter().position(|&byte| byte == b'?').unwrap();
    text[at + 1] = 0xD8;
    text.pop();
    let found = read(text);
    assert!(found[0].starts_with("line 1: invalid") && found[2].starts_with("line 3: invalid"), "{found:?}");
    assert_eq!(found[1], line("b"));
}

#[test]
fn other_layouts_of_json_are_named_once() {
    let pretty = Parameters::from_json(line("a")).unwrap().to_json_pretty();
    let cases = [
        (pretty.clone(), "pretty-printed"),
        (pretty.replacen("\n ", "", 1), "pretty-printed"),
        (format!("[{},{}]", line("a"), line("b")), "JSON array"),
        (format!("[\n{pretty},\n{pretty}\n]"), "JSON array"),
    ];
    for (text, layout) in cases {
        let found = read(format!("{text}\n{}\n", line("next")));
        assert!(found[0].starts_with("line 1: ") && found[0].contains(layout), "{found:?}");
        assert_eq!(found[1..], [line("next")]);
    }
}

#[test]
fn the_limit_on_a_line_is_exact_and_leaves_out_its_ending() {
    let input = format!("\u{feff}{}\r\n{}\n{}\n{}", line("a"), line("ab"), line("x".repeat(100_000)), line("b"));
    let limit = line("a").len();
    let refused = |number| format!("line {number}: the line is longer than {limit} bytes [limit]");
    for threads in [1, 2] {
        let found = outcomes(reader(input.as_bytes()).max_line_bytes(limit).threads(threads));
        assert_eq!(found, [line("a"), refused(2), refused(3), line("b")]);
    }
}

#[test]
fn an_endless_line_is_refused_without_reading_on() {
    for threads in [1, 2] {
        let error = reader(io::repeat(b'x')).max_line_bytes(1000).threads(threads).next().unwrap().unwrap_err();
        assert_eq!(error.issues()[0].rule(), "limit");
    }
}

#[test]
fn nesting_is_limited_as_the_options_say() {
    let nested = |depth| {
        let (open, close) = (r#"{"name":"a","part":["#.repeat(depth), "]}".repeat(depth));
        format!(r#"{{"resourceType":"Parameters","parameter":[{open}{{"name":"a","valueCode":"b"}}{close}]}}"#)
    };
    assert!(read(nested(5000))[0].contains("nested more than 100 levels"));
    assert_eq!(read(nested(5)), [nested(5)]);
    assert!(outcomes(reader(nested(5).as_bytes()).options(ParseOptions::new().max_depth(4)))[0].contains("[limit]"));
}

#[test]
fn a_damaged_gzip_ends_with_an_io_error() {
    let whole = gzip(lines(3000));
    for threads in [1, 2] {
        let found: Vec<_> = reader(&whole[..whole.len() - 20]).threads(threads).collect();
        let (last, others) = found.split_last().unwrap();
        assert!(others.iter().all(Result::is_ok));
        let error = last.as_ref().unwrap_err();
        assert_eq!((error.line(), error.io_error().is_some()), (found.len(), true));
    }
}

#[test]
fn errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.ndjson");
    assert!(Reader::<Resource>::open(&path).unwrap_err().to_string().contains("report.ndjson"));
    std::fs::write(&path, line("a")).unwrap();
    assert_eq!(Reader::<Resource>::open(&path).unwrap().next().unwrap().unwrap().resource_type(), "Parameters");
    let error = Reader::<UdsPlusPatientReportingParameters>::open(&path).unwrap().next().unwrap().unwrap_err();
    assert!(error.to_string().starts_with(&format!("{}:1: Parameters.parameter", path.display())), "{error}");
}

#[test]
fn a_lenient_reader_keeps_the_warnings_of_the_last_line() {
    let input = format!("\n{}\n{}", line("a").replacen('{', r#"{"colour":1,"#, 1), line("b"));
    let mut reader = reader(input.as_bytes()).options(ParseOptions::new().lenient(true));
    for expected in [(2, 1), (3, 0)] {
        reader.next().unwrap().unwrap();
        assert_eq!((reader.line(), reader.warnings().len()), expected);
    }
}

#[test]
fn threads_keep_the_order_and_read_only_a_little_ahead() {
    let input = lines(12_000).replace("7\",", "7\"");
    assert_eq!(outcomes(reader(input.as_bytes()).threads(2)), outcomes(reader(input.as_bytes())));
    let mut unread = input.as_bytes();
    reader(&mut unread).threads(2).next().unwrap().unwrap();
    assert!(unread.len() > input.len() / 2);
}

#[test]
fn a_parser_of_ones_own_runs_on_the_threads_and_fails_as_its_line() {
    let input = lines(1) + "{}";
    let parse = |line: &[u8], _: &_| Parameters::from_json(line).map(|_| std::thread::current().id());
    let mut threads = Reader::with_parser(input.as_bytes(), parse).unwrap().threads(2);
    assert_ne!(threads.next().unwrap().unwrap(), std::thread::current().id());
    assert_eq!(threads.next().unwrap().unwrap_err().line(), 2);
}

#[test]
fn the_caller_parses_while_it_waits_for_another_thread() {
    let (caller, (parsed_by_caller, wait)) = (std::thread::current().id(), std::sync::mpsc::channel());
    let wait = std::sync::Mutex::new(Some(wait));
    let parse = move |_: &[u8], _: &_| {
        if std::thread::current().id() == caller {
            return Ok(parsed_by_caller.send(()).is_ok());
        }
        let first = wait.lock().unwrap().take();
        Ok(first.is_none_or(|wait| wait.recv_timeout(std::time::Duration::from_secs(60)).is_ok()))
    };
    let input = lines(3000);
    let mut reader = Reader::with_parser(input.as_bytes(), parse).unwrap().threads(2);
    assert!(reader.next().unwrap().unwrap());
    assert_eq!(reader.count(), 2999);
}

#[test]
#[should_panic = "in the parser"]
fn a_panic_on_another_thread_reaches_the_caller() {
    Reader::<(), _>::with_parser(&b"{}"[..], |_, _| panic!("in the parser")).unwrap().threads(2).next();
}

#[test]
fn what_is_written_reads_back() {
    let input = lines(3) + &line("two\\nlines") + "\n";
    let copy = |mut writer: Writer<Vec<u8>>| {
        reader(input.as_bytes()).for_each(|value| writer.write(&value.unwrap()).unwrap());
        writer.finish().unwrap()
    };
    assert_eq!(copy(Writer::new(Vec::new())), input.as_bytes());
    assert_eq!(io::read_to_string(flate2::read::GzDecoder::new(&*copy(Writer::gzip(Vec::new())))).unwrap(), input);
}

#[test]
fn finishing_reports_an_output_that_is_full() {
    let mut room = [0; 10];
    let mut writer = Writer::new(&mut room[..]);
    writer.write(&Parameters::from_json(line("a")).unwrap()).unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), io::ErrorKind::WriteZero);
}

#[test]
fn the_threads_end_when_the_reader_is_dropped_within_a_batch() {
    let (held, released) = std::sync::mpsc::channel::<()>();
    let input = lines(12_000);
    let parse = move |line: &[u8], _: &_| Parameters::from_json(line).map(|_| drop(held.clone()));
    Reader::with_parser(input.as_bytes(), parse).unwrap().threads(2).next().unwrap().unwrap();
    let waited = released.recv_timeout(std::time::Duration::from_secs(60));
    assert_eq!(waited, Err(std::sync::mpsc::RecvTimeoutError::Disconnected));
}

#[test]
fn lines_that_end_in_a_carriage_return_are_told_so() {
    let input = lines(3).replace('\n', "\r");
    for outcomes in [read(&input), outcomes(reader(input.as_bytes()).max_line_bytes(150))] {
        assert!(matches!(&outcomes[..], [only] if only.contains("carriage return")), "{outcomes:?}");
    }
}
