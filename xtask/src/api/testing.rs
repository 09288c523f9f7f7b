//! Small checkouts for the guard's tests.

use std::fs;
use std::path::Path;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// What `look` gives while `from` in a file is replaced by `to`.
    pub fn changed<T>(&self, name: &str, from: &str, to: &str, look: impl FnOnce() -> T) -> T {
        let before = self.read(name);
        assert!(before.contains(from), "{name} lacks {from}");
        self.write(name, &before.replace(from, to));
        let seen = look();
        self.write(name, &before);
        seen
    }
}

/// The manifest of a package, followed by `rest`.
pub fn manifest(name: &str, rest: &str) -> String {
    format!("[package]\nname = '{name}'\nedition = '2024'\n{rest}")
}
