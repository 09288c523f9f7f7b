//! Usage: `serve FILE`, `parse FILE COUNT` or `page BASE COUNT PAGE_SIZE`. The file has an Encounter on each line.
//!
//! The last two print their CPU seconds, the kernel's share too, and their peak resident bytes.

use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};

use cpu_time::ProcessTime;
use fhir_profiles::client::Client;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Encounter, search};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["serve", file] => serve(std::fs::read_to_string(file)?),
        ["parse", file, count] => {
            let (text, count) = (std::fs::read_to_string(file)?, count.parse()?);
            let lines: Vec<&str> = text.lines().collect();
            measure(count, lines.iter().cycle().take(count).map(|line| Ok(Encounter::from_json(line)?)))
        }
        ["page", base, count, size] => {
            let search = search::Encounter::any().raw("total", count).count(size.parse()?);
            measure(count.parse()?, Client::new(base)?.search::<Encounter>(search).map(|item| Ok(item?)))
        }
        _ => Err("expected `serve`, `parse` or `page`".into()),
    }
}

fn measure(expected: usize, encounters: impl Iterator<Item = Result<Encounter>>) -> Result {
    let (start, mut count) = (ProcessTime::now(), 0);
    for encounter in encounters {
        black_box(encounter?);
        count += 1;
    }
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!(count, expected);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
    println!("{seconds} {}", peak.unwrap_or(f64::NAN) * 1024.0);
    Ok(())
}

/// Prints its base URL, and ends with its standard input.
fn serve(text: String) -> Result {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let base = format!("http://{}/fhir", listener.local_addr()?);
    println!("{base}");
    std::thread::spawn(move || {
        let lines: Vec<&str> = text.lines().collect();
        for stream in listener.incoming().flatten() {
            answer(&stream, &base, &lines).ok();
        }
    });
    std::io::copy(&mut std::io::stdin(), &mut std::io::sink())?;
    Ok(())
}

fn answer(mut stream: &TcpStream, base: &str, lines: &[&str]) -> Result {
    stream.set_nodelay(true)?;
    let mut head = BufReader::new(stream).lines().map_while(|line| line.ok());
    while let Some(request) = head.next() {
        head.find(String::is_empty);
        let number = |name: &str| request.split(['?', '&', ' ']).find_map(|pair| pair.strip_prefix(name)?.parse().ok());
        let [total, size, start] = ["total=", "_count=", "start="].map(|name| number(name).unwrap_or(0usize));
        let end = total.min(start + size);
        let entry = |index: usize| {
            let resource = lines[index % lines.len()].replacen(r#""id":""#, &format!(r#""id":"{index}-"#), 1);
            format!(r#"{{"fullUrl":"{base}/Encounter/{index}","resource":{resource},"search":{{"mode":"match"}}}}"#)
        };
        let entries = (start..end).map(entry).collect::<Vec<_>>().join(",");
        let relation = if end < total { "next" } else { "last" };
        let link =
            format!(r#"{{"relation":"{relation}","url":"{base}/Encounter?total={total}&_count={size}&start={end}"}}"#);
        let body = format!(
            r#"{{"resourceType":"Bundle","type":"searchset","total":{total},"link":[{link}],"entry":[{entries}]}}"#
        );
        let head =
            format!("HTTP/1.1 200 OK\r\ncontent-type: application/fhir+json\r\ncontent-length: {}\r\n\r\n", body.len());
        stream.write_all((head + &body).as_bytes())?;
    }
    Ok(())
}
