//! What a build depends on beside the files that it reads: the files that it did not find, and C's libraries.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf, absolute};
use std::{env, io};

use super::{DiskLoader, codes};
use crate::base::diagnostic::Diagnostic;
use crate::base::loader::{Loader, normalize};
use crate::ir::{Abi, Definition, Program};

/// A loader that remembers which files were looked for in vain.
#[derive(Debug)]
pub struct Recorder {
    disk: DiskLoader,
    missing: RefCell<BTreeSet<PathBuf>>,
}

impl Recorder {
    /// Reads through `disk`.
    pub fn new(disk: DiskLoader) -> Self {
        Self { disk, missing: RefCell::default() }
    }

    /// The files whose coming into being would change the translation.
    pub fn missing(self) -> BTreeSet<PathBuf> {
        // A file is looked for by its real path too.
        let by_file =
            self.missing.into_inner().into_iter().map(|path| (absolute(&path).ok().map(|it| normalize(&it)), path));
        by_file.collect::<BTreeMap<_, _>>().into_values().collect()
    }

    /// A warning for each of those that is no module, for a caller that cannot watch them.
    pub fn unwatched(self) -> Vec<Diagnostic> {
        let files = self.missing().into_iter().filter(|file| file.extension().is_none_or(|found| found != "ori"));
        let warning = |file: PathBuf| {
            let message =
                format!("Cargo will not notice if `{}` appears, which `has_embed` did not find", file.display());
            Diagnostic::unplaced(codes::UNWATCHED, message).help("translate this Ori in a build script")
        };
        files.map(warning).collect()
    }
}

impl Loader for Recorder {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.disk.read(path).inspect_err(|error| {
            self.missing.borrow_mut().extend((error.kind() == io::ErrorKind::NotFound).then(|| path.to_owned()));
        })
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.disk.identity(path)
    }
}

/// The archives that the linker may copy into the program, from `LIBRARY_PATH` and the usual folders.
pub fn static_libraries(program: &Program) -> Vec<PathBuf> {
    let names = program.functions.values().filter_map(|function| match &function.definition {
        Definition::Extern(external) if external.abi == Abi::C => external.from.as_deref(),
        _ => None,
    });
    let names: BTreeSet<&str> = names.filter(|name| !matches!(*name, "c" | "libc" | "m" | "libm")).collect();
    let chosen = env::var_os("LIBRARY_PATH").unwrap_or_default();
    let system = format!("/usr/lib/{}-linux-gnu", env::consts::ARCH);
    let usual = ["/usr/local/lib", &system, "/usr/lib64", "/usr/lib"].map(PathBuf::from);
    let folders: Vec<PathBuf> = env::split_paths(&chosen).chain(usual).collect();
    let find = |name| folders.iter().map(|folder| folder.join(format!("lib{name}.a"))).find(|file| file.is_file());
    names.into_iter().filter_map(find).collect()
}
