//! The commands, flags and arguments of fhir-codegen, as its binary shows them.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::listing::Listing;
use super::workspace::{Workspace, cargo};

/// Every flag that takes a value accepts this one.
const ANY_VALUE: &str = "4.0.1";

pub fn describe(workspace: &Workspace, generator: Option<&Path>) -> Result<Listing> {
    let generator = generator.map_or_else(|| build(workspace), |path| Ok(path.to_owned()))?;
    describe_help(&|arguments| {
        // With `-h` at the end, the line is parsed and nothing is run.
        let output = Command::new(&generator).args(arguments).arg("-h").output();
        let output = output.with_context(|| format!("cannot run {}", generator.display()))?;
        Ok(output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned()))
    })
}

fn build(workspace: &Workspace) -> Result<PathBuf> {
    let arguments = ["build", "--package", "fhir-codegen", "--message-format", "json"];
    let messages = cargo(&workspace.root, |cargo| cargo.args(arguments))?;
    let mut messages = serde_json::Deserializer::from_slice(&messages).into_iter::<Value>().flatten();
    messages.find_map(|message| message["executable"].as_str().map(PathBuf::from)).context("cargo built no binary")
}

/// Gives the help after these arguments, or `None` if they are refused.
type Help<'a> = dyn Fn(&[&str]) -> Result<Option<String>> + 'a;

fn describe_help(help: &Help<'_>) -> Result<Listing> {
    let mut listing = Listing::default();
    add_command(&[], help, &mut listing)?;
    Ok(listing)
}

fn add_command(command: &[&str], help: &Help<'_>, listing: &mut Listing) -> Result<()> {
    let subject = [&["fhir-codegen"], command].concat().join(" ");
    let text = help(command)?.with_context(|| format!("`{subject} -h` fails"))?;
    let usage = text.lines().find(|line| line.starts_with("Usage:"));
    let usage = usage.with_context(|| format!("`{subject} -h` shows no usage"))?;
    // What is required stands outside square brackets, and one more of it breaks every script.
    let required = usage.split_whitespace().filter(|word| word.starts_with('<')).count();
    listing.add(&subject, [format!("requires {required}")]);
    for (index, argument) in section(&text, "Arguments:").enumerate() {
        listing.add(&subject, [format!("argument {}", index + 1)]);
        listing.add(&subject, argument.ends_with("...").then(|| format!("argument {} repeats", index + 1)));
    }
    for option in text.lines().filter_map(first_column).filter(|option| option.starts_with('-')) {
        let value = option.contains('<').then_some(ANY_VALUE);
        for flag in option.split([' ', ',']).filter(|word| word.starts_with('-')) {
            listing.add(&subject, [if value.is_some() { format!("{flag} VALUE") } else { flag.to_owned() }]);
            if value.is_some() && help(&[command, &[flag, ANY_VALUE, flag, ANY_VALUE]].concat())?.is_some() {
                listing.add(&subject, [format!("{flag} repeats")]);
            }
        }
    }
    for name in section(&text, "Commands:").filter(|name| *name != "help") {
        ensure!(command.len() < 4, "`{subject}` has commands without end");
        add_command(&[command, &[name]].concat(), help, listing)?;
    }
    Ok(())
}

fn section<'a>(text: &'a str, heading: &str) -> impl Iterator<Item = &'a str> {
    let lines = text.lines().skip_while(move |line| *line != heading).skip(1);
    lines.take_while(|line| !line.is_empty()).filter_map(first_column)
}

/// The name in a line of a table. A description on a line of its own is indented further.
fn first_column(line: &str) -> Option<&str> {
    let is_entry = line.starts_with("  ") && !line.starts_with("       ");
    line.trim_start().split("  ").next().filter(|_| is_entry)
}

#[cfg(test)]
mod tests {
    use clap::{Arg, ArgAction, Command, error::ErrorKind};

    use super::*;

    fn generate() -> Command {
        Command::new("generate")
            .about("Writes")
            .arg(Arg::new("sources").action(ArgAction::Append))
            .arg(Arg::new("out").long("out").short('o').help("Where"))
            .arg(Arg::new("include").long("include").action(ArgAction::Append))
            .arg(Arg::new("strict").long("strict").action(ArgAction::SetTrue))
    }

    fn listing(command: Command) -> Listing {
        let top = Command::new("fhir-codegen").subcommand(command);
        let help = |arguments: &[&str]| {
            let error = top.clone().try_get_matches_from([&["fhir-codegen"], arguments, &["-h"]].concat()).unwrap_err();
            Ok((error.kind() == ErrorKind::DisplayHelp).then(|| error.to_string()))
        };
        describe_help(&help).unwrap()
    }

    #[test]
    fn each_break_of_a_script_is_a_loss() {
        let lost = |changed| listing(generate()).lost_in(&listing(changed)).join("\n");
        let with = |name, change: fn(Arg) -> Arg| lost(generate().mut_arg(name, change));
        assert_eq!(lost(generate().name("make")), "fhir-codegen generate");
        assert_eq!(with("strict", |flag| flag.long("exact")), "fhir-codegen generate | --strict");
        assert_eq!(with("strict", |flag| flag.action(ArgAction::Set)), "fhir-codegen generate | --strict");
        assert_eq!(with("out", |flag| flag.short(None)), "fhir-codegen generate | -o VALUE");
        assert_eq!(with("out", |flag| flag.required(true)), "fhir-codegen generate | requires 0");
        assert_eq!(with("include", |flag| flag.action(ArgAction::Set)), "fhir-codegen generate | --include repeats");
        assert_eq!(with("sources", |it| it.action(ArgAction::Set)), "fhir-codegen generate | argument 1 repeats");
        assert_eq!(lost(generate().arg(Arg::new("new").long("new")).about("Other words")), "");
    }
}
