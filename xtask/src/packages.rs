//! HL7's published packages, pinned by checksum.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub struct Package {
    name: &'static str,
    pub version: &'static str,
    sha256: &'static str,
}

pub const R4_EXAMPLES: Package = Package {
    name: "hl7.fhir.r4.examples",
    version: "4.0.1",
    sha256: "dce87f1b5b9341867033f7d1f544fa1b5232503f6d62813887ac6b8a8b6cb682",
};
pub const R4_EXPANSIONS: Package = Package {
    name: "hl7.fhir.r4.expansions",
    version: "4.0.1",
    sha256: "18b2b00a6e26328bdbe4b2e273de5be32dfce21be37e0f582d18882bbce24e69",
};
pub const R4B_CORE: Package = Package {
    name: "hl7.fhir.r4b.core",
    version: "4.3.0",
    sha256: "2abd390aa5ad25eb269eb46dad45380db2fa7ba653e39926b75973475c3bc4ce",
};
const R4B_EXAMPLES: Package = Package {
    name: "hl7.fhir.r4b.examples",
    version: "4.3.0",
    sha256: "82cb78e05077f57ff416eb044831bad7de9fca602c0cea8ce5ef672b604344de",
};
pub const R5_CORE: Package = Package {
    name: "hl7.fhir.r5.core",
    version: "5.0.0",
    sha256: "09f22107bef64313545a50d2c127d20f81173c499a395672fae089bc23e72fab",
};
pub const R5_EXAMPLES: Package = Package {
    name: "hl7.fhir.r5.examples",
    version: "5.0.0",
    sha256: "00106d2479ba1d73a1168543472b730744c157d9c427a686c88c32559afb09e5",
};
/// Only `import-core` needs this and the next, so `fetch` leaves them out.
pub const TERMINOLOGY: Package = Package {
    name: "hl7.terminology.r4",
    version: "7.0.1",
    sha256: "170c546f761fb51b3355788ca500206f6b772b21c57348c29205de85a6612baa",
};
pub const EXTENSIONS: Package = Package {
    name: "hl7.fhir.uv.extensions.r4",
    version: "5.3.0-ballot-tc1",
    sha256: "54f70616bbd444ba0259d5fc5a5c978d463971865f23dcef3103081f529ad213",
};
pub const ALL: [Package; 6] = [R4_EXAMPLES, R4_EXPANSIONS, R4B_CORE, R4B_EXAMPLES, R5_CORE, R5_EXAMPLES];

impl Package {
    /// The path of the verified archive, which is downloaded unless it is there.
    pub fn fetch(&self) -> Result<PathBuf> {
        let folder = crate::workspace_root().join("target/packages");
        let file_name = format!("{}-{}.tgz", self.name, self.version);
        let archive = folder.join(&file_name);
        if archive.exists() {
            self.verify(&archive)?;
            return Ok(archive);
        }
        fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        // An interrupted or altered download must not appear under the final name.
        let staging = tempfile::tempdir_in(&folder)?;
        self.download(staging.path())?;
        let download = staging.path().join(file_name);
        self.verify(&download)?;
        fs::rename(download, &archive).with_context(|| format!("cannot write {}", archive.display()))?;
        Ok(archive)
    }

    /// The name and text of each JSON file that holds one of these resource types, in order of name.
    pub fn read(&self, resource_types: &[&str]) -> Result<Vec<(String, String)>> {
        self.read_where(|name| name.split_once('-').is_some_and(|(kind, _)| resource_types.contains(&kind)))
    }

    /// The same for the JSON files whose name is wanted.
    pub fn read_where(&self, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<(String, String)>> {
        let files = fhir_interop::read_package(&self.fetch()?, |name, _| is_wanted(name))?;
        let by_path = files.into_iter().map(|(name, text)| (format!("{}/package/{name}.json", self.name), text));
        Ok(BTreeMap::from_iter(by_path).into_iter().collect())
    }

    fn download(&self, folder: &Path) -> Result<()> {
        let spec = format!("{}@{}", self.name, self.version);
        let output = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
            .args(["pack", "--loglevel=error", &spec])
            .current_dir(folder)
            .output()
            .with_context(|| format!("cannot run npm, which is needed to download {spec}"))?;
        ensure!(output.status.success(), "`npm pack {spec}` failed: {}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }

    fn verify(&self, archive: &Path) -> Result<()> {
        let found = crate::published::checksum(archive)?;
        ensure!(
            found == self.sha256,
            "{} has the SHA-256 sum {found}, not {}; delete it and run `cargo xtask fetch`",
            archive.display(),
            self.sha256
        );
        Ok(())
    }
}
