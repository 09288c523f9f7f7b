//! Both sides, ready to judge cases.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use crate::classes::{Classes, Subject};
use crate::driver::Driver;
use crate::groups::{self, Group, Item};
use crate::hapi::{Java, Terminology, Validator};
use crate::release::Release;
use crate::tally::{Judged, Tally};
use crate::{Options, Packages};

pub struct Session<'a> {
    pub options: &'a Options,
    pub release: Release,
    /// The first is the core.
    pub groups: Vec<Group>,
    pub java: Java,
    pub judges: Judges,
    pub folder: PathBuf,
}

pub struct Judges {
    pub driver: Driver,
    pub classes: Classes,
    pub validator: Validator,
}

/// A type, with the groups whose definitions hold for its values.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub core: &'a Group,
    pub group: &'a Group,
    pub item: &'a Item,
}

impl<'a> Session<'a> {
    pub fn start(
        options: &'a Options,
        release: Release,
        root: &Path,
        folder: &Path,
        packages: &Packages,
    ) -> Result<Self> {
        let own = folder.join(release.module());
        fs::create_dir_all(own.join("src")).with_context(|| format!("cannot create {}", own.display()))?;
        let (java, ours) = std::thread::scope(|scope| {
            // Maven mostly waits for downloads.
            let java = scope.spawn(|| Java::new(root.join("tests/interop/hapi"), folder));
            let ours = build_ours(release, root, &own, &packages.guides, options.short);
            (java.join().expect("it does not panic"), ours)
        });
        let (java, (groups, driver)) = (java?, ours?);
        let (core, terminology) = match release {
            // The package of R4's examples has all of its definitions.
            Release::R4 => (&packages.r4_examples, Terminology::Hapi),
            Release::R4b => (&packages.r4b_core, Terminology::Own),
            Release::R5 => (&packages.r5_core, Terminology::Own),
        };
        let validator = Validator::new(&java, core, terminology, &own)?;
        let classes = Classes::read(&root.join("tests/interop/classes.toml"), release, &groups)?;
        let judges = Judges { driver, validator, classes };
        Ok(Self { options, release, groups, java, judges, folder: own })
    }

    pub fn tally(&self, part: &str) -> Result<Tally> {
        let file = self.folder.join(format!("{part}.ndjson"));
        Tally::new(format!("{}: {part}", self.release.module()), &file)
    }
}

fn build_ours(
    release: Release,
    root: &Path,
    folder: &Path,
    guides: &Path,
    is_short_run: bool,
) -> Result<(Vec<Group>, Driver)> {
    let mut published = groups::published(release, root, guides, is_short_run)?;
    let library = groups::generate(release, root, &mut published, &folder.join("src"))?;
    let mut groups = groups::shipped(release, root, guides)?;
    groups.extend(published);
    let driver = Driver::build(release, root, folder, &library, &groups)?;
    Ok((groups, driver))
}

impl Options {
    /// A seed for each name, so that a case stays the same when others come and go.
    pub(crate) fn seed_for(&self, name: &str, round: usize) -> u64 {
        let hash = Sha256::digest(format!("{} {name} {round}", self.seed));
        u64::from_le_bytes(hash[..8].try_into().expect("it has 32 bytes"))
    }
}

impl<'a> Target<'a> {
    pub fn new(core: &'a Group, group: &'a Group, url: &str) -> Result<Self> {
        let item = group.item(url).or_else(|| core.item(url));
        Ok(Self { core, group, item: item.with_context(|| format!("{} has no type for {url}", group.name))? })
    }
}

impl Judges {
    /// Asks both sides, and looks for the class of each error.
    pub fn judge(&mut self, target: Target<'_>, name: &str, text: &str) -> Result<Judged> {
        let ours = self.driver.parse(target.item, text)?.err().unwrap_or_default();
        let theirs = self.validator.errors(&target.group.definitions(), &target.item.url, text)?;
        let subject = Subject::new(target, name, text);
        Ok(Judged {
            name: format!("{}: {name}", target.group.name),
            profile: target.item.url.clone(),
            ours: ours.into_iter().map(|error| self.classes.of_ours(&subject, error)).collect(),
            theirs: theirs.into_iter().map(|error| self.classes.of_theirs(&subject, error)).collect(),
            text: text.to_owned(),
        })
    }
}
