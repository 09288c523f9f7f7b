//! What an interrupt leaves, at each point at which one can come.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::rc::Rc;

use super::{stale, write};
use crate::emit::{BANNER, Files};

/// The text of each file, by its path.
type Disk = BTreeMap<String, String>;

thread_local! {
    static AT_CHECKPOINT: RefCell<Option<Box<dyn FnMut()>>> = RefCell::default();
}

pub(super) fn checkpoint() {
    AT_CHECKPOINT.with_borrow_mut(|action| action.iter_mut().for_each(|action| action()));
}

fn read(folder: &Path) -> Disk {
    let mut disk = Disk::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            disk.extend(read(&entry.path()).into_iter().map(|(below, text)| (format!("{name}/{below}"), text)));
        } else {
            disk.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
    disk
}

fn restore(disk: &Disk) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in disk {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    root
}

fn generated(folder: &str, names: &[&str]) -> Files {
    let code = names.iter().chain(&["mod.rs"]).map(|name| (format!("{folder}{name}"), format!("{BANNER}// {names:?}")));
    code.chain([(format!("{folder}report.json"), format!("{names:?}"))]).collect()
}

/// A change of the output in `out`, beside files of the user's.
struct Change {
    old_files: Files,
    new_files: Files,
    old: Disk,
    new: Disk,
    interrupted: Vec<Disk>,
}

impl Change {
    fn of(folder: &str, users_files: &[&str]) -> Self {
        let old_files = generated(folder, &["a.rs", "gone.rs", "v1/mod.rs", "v1/report.json"]);
        let new_files = generated(folder, &["a.rs", "z.rs", "v2/mod.rs", "v2/report.json"]);
        let root = restore(&users_files.iter().map(|name| (format!("out/{name}"), "mine".to_owned())).collect());
        let (path, seen) = (root.path().to_owned(), Rc::new(RefCell::new(Vec::new())));
        write(&path.join("out"), &old_files).unwrap();
        let (old, log) = (read(&path), Rc::clone(&seen));
        AT_CHECKPOINT.set(Some(Box::new(move || log.borrow_mut().push(read(&path)))));
        write(&root.path().join("out"), &new_files).unwrap();
        AT_CHECKPOINT.set(None);
        let new = read(root.path());
        assert_eq!(new.len(), new_files.len() + 1 + users_files.len());
        assert!(users_files.iter().all(|name| new[&format!("out/{name}")] == "mine"));
        assert!(seen.borrow().len() > new_files.len());
        Self { old_files, new_files, old, new, interrupted: seen.take() }
    }

    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    fn assert_whole(&self, folder: &str) {
        let part =
            |disk: &Disk| disk.clone().into_iter().filter(|(name, _)| name.starts_with(folder)).collect::<Disk>();
        for disk in &self.interrupted {
            assert!([part(&self.old), part(&self.new)].contains(&part(disk)), "{disk:#?}");
        }
    }

    /// Also when the next run has other settings than the one that was interrupted.
    fn assert_mended(&self) {
        let output = |disk: &Disk| {
            disk.clone()
                .into_iter()
                .filter(|(name, _)| name.starts_with("out/") && !name.contains("-swap/"))
                .collect::<Disk>()
        };
        for disk in &self.interrupted {
            for (files, expected) in [(&self.new_files, &self.new), (&self.old_files, &self.old)] {
                let root = restore(disk);
                let out = root.path().join("out");
                assert_eq!(stale(&out, files).is_empty(), output(disk) == *expected, "{disk:#?}");
                write(&out, files).unwrap();
                assert_eq!(read(root.path()), *expected);
            }
        }
    }
}

#[test]
fn an_interrupt_leaves_the_old_output_or_the_new() {
    let change = Change::of("", &["notes.md", "v1/mine.rs", ".staging-notes/1"]);
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    change.assert_whole("out/");
    change.assert_mended();
}

#[test]
fn the_sources_of_a_crate_that_has_been_built_are_swapped() {
    let change = Change::of("src/generated/", &["target/CACHEDIR.TAG"]);
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    change.assert_whole("out/src/");
    change.assert_mended();
}

#[test]
fn without_a_swap_the_index_names_no_missing_file_and_the_next_run_mends_all() {
    let change = Change::of("", &[".git/HEAD"]);
    assert!(change.interrupted.iter().any(|disk| disk.contains_key("out/z.rs") && disk.contains_key("out/gone.rs")));
    for disk in &change.interrupted {
        let files = if disk["out/mod.rs"] == change.old["out/mod.rs"] { &change.old_files } else { &change.new_files };
        assert!(files.keys().all(|name| disk.contains_key(&format!("out/{name}"))), "{disk:#?}");
    }
    change.assert_mended();
}

#[test]
fn files_that_the_user_saves_meanwhile_are_kept() {
    let root = tempfile::tempdir().unwrap();
    let (out, count) = (root.path().join("out"), Rc::new(RefCell::new(0)));
    write(&out, &generated("", &["a.rs"])).unwrap();
    let (folder, saved) = (out.clone(), Rc::clone(&count));
    AT_CHECKPOINT.set(Some(Box::new(move || {
        *saved.borrow_mut() += 1;
        fs::write(folder.join(format!("{}.md", saved.borrow())), "mine").unwrap();
    })));
    write(&out, &generated("", &["b.rs"])).unwrap();
    AT_CHECKPOINT.set(None);
    assert_eq!(read(&out).values().filter(|text| *text == "mine").count(), count.take());
}

#[cfg(unix)]
#[test]
fn the_folder_keeps_its_identity_and_a_link_to_it_stays_a_link() {
    use std::os::unix::fs::{MetadataExt, symlink};
    let root = tempfile::tempdir().unwrap();
    let (real, link) = (root.path().join("real"), root.path().join("link"));
    write(&real, &generated("", &["a.rs"])).unwrap();
    symlink("real", &link).unwrap();
    let before = real.metadata().unwrap().ino();
    write(&link, &generated("", &["b.rs"])).unwrap();
    assert!(link.is_symlink() && real.join("b.rs").exists() && !real.join("a.rs").exists());
    assert_eq!(real.metadata().unwrap().ino(), before);
}

#[test]
fn a_file_in_the_way_of_a_folder_changes_nothing() {
    let root = restore(&[("out/v2".to_owned(), "mine".to_owned())].into());
    write(&root.path().join("out"), &generated("", &["a.rs"])).unwrap();
    let before = read(root.path());
    let error = write(&root.path().join("out"), &generated("", &["b.rs", "v2/mod.rs"])).unwrap_err();
    assert!(error.to_string().contains("mod.rs"), "{error}");
    assert_eq!(read(root.path()), before);
}

#[test]
fn a_step_that_fails_undoes_those_before_it() {
    use super::steps::{Step, apply};
    let before = Disk::from(["a.rs", "old/b.rs", "taken/mine.txt"].map(|name| (name.to_owned(), "old".to_owned())));
    let root = restore(&before);
    let write = |name| Step::Write { name, text: "new" };
    let steps = [write("a.rs"), write("new/c.rs"), Step::Remove { name: "old/b.rs" }, write("a.rs"), write("taken")];
    assert!(apply(root.path(), &steps).unwrap_err().to_string().contains("taken"));
    assert_eq!(read(root.path()), before);
    assert!(!root.path().join("new").exists());
}
