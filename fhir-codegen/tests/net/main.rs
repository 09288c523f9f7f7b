//! The generator against registries, proxies and terminology servers of the tests' own, on loopback.
#![cfg(feature = "cli")]

mod expansions;
mod outages;
#[allow(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/project.rs"]
mod project;
mod registries;
mod server;
mod servers;
mod terminology;
mod validate_code;

use project::Project;

/// All that a run has printed.
struct Outcome {
    succeeded: bool,
    printed: String,
}

/// Runs the generator with these variables, and with none of this machine's for proxies and certificates.
fn run(project: &Project, arguments: &str, variables: &[(&str, &str)]) -> Outcome {
    let mut command = project.command(arguments);
    for name in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY", "SSL_CERT_FILE", "SSL_CERT_DIR"] {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    let output = command.envs(variables.iter().copied()).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    Outcome { succeeded: output.status.success(), printed }
}

impl Outcome {
    #[track_caller]
    fn succeeds(self) -> String {
        assert!(self.succeeded, "{}", self.printed);
        self.printed
    }

    #[track_caller]
    fn fails(self, parts: &[&str]) -> String {
        assert!(!self.succeeded, "{}", self.printed);
        project::assert_has(&self.printed, parts);
        self.printed
    }
}
