//! Reads and parses the prelude, the entry file and all that it imports.

use std::cell::{OnceCell, RefCell};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;
use la_arena::Arena;

use super::{Origin, Unit, Units, codes, config, script};
use crate::base::Conditions;
use crate::base::diagnostic::{Diagnostic, FileId, Sources, Span};
use crate::base::loader::{Loader, beside};
use crate::ir::{Module, ModuleId};
use crate::syntax::ast::{Ident, ImportPath, ItemKind};
use crate::syntax::{Keep, Parsed};
use crate::{library, syntax};

thread_local! {
    /// Parsing the prelude is most of the work on a small program. Its files come first, so their ids never differ.
    static PRELUDE: RefCell<HashMap<FileId, Rc<syntax::ast::File>>> = RefCell::default();
}

/// The files of a program.
#[derive(Default)]
pub(crate) struct Loaded {
    pub(crate) modules: Arena<Module>,
    pub(crate) units: Units,
    pub(crate) sources: Sources,
    pub(crate) files_read: Vec<PathBuf>,
    pub(crate) syntax_errors: Vec<Diagnostic>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The code that is kept in spite of a syntax error. What else seems wrong there may only follow from that.
    pub(crate) damaged: Vec<Span>,
}

/// Gives the module of the entry file too, which is empty if that cannot be read.
pub(crate) fn load(loader: &dyn Loader, entry: &Path, config: &Conditions, keep: Keep) -> (Loaded, ModuleId) {
    let mut walk = Walk { loader, config, keep, loaded: Loaded::default(), done: HashMap::default(), open: Vec::new() };
    for (name, text) in library::CORE {
        walk.given(Path::new("<prelude>").join(name), text, Origin::Core);
    }
    let root = match loader.read(entry) {
        Ok(bytes) => walk.user(entry, &bytes),
        Err(error) => {
            let message = format!("cannot read `{}`: {error}", entry.display());
            walk.fail(Diagnostic::unplaced(codes::MISSING_MODULE, message))
        }
    };
    let root = root.unwrap_or_else(|| walk.given(entry.to_owned(), "", Origin::User));
    (walk.loaded, root)
}

struct Walk<'a> {
    loader: &'a dyn Loader,
    config: &'a Conditions<'a>,
    keep: Keep,
    loaded: Loaded,
    done: HashMap<PathBuf, Option<ModuleId>>,
    /// The chain of files whose imports are being read: the identity and the shown path of each.
    open: Vec<(PathBuf, PathBuf)>,
}

impl Walk<'_> {
    fn given(&mut self, path: PathBuf, text: &str, origin: Origin) -> ModuleId {
        let file = self.loaded.sources.add(&path, text.to_owned());
        let module = self.add(path.clone(), file, origin);
        self.done.insert(path, Some(module));
        module
    }

    fn user(&mut self, path: &Path, bytes: &[u8]) -> Option<ModuleId> {
        let identity = self.loader.identity(path);
        self.loaded.files_read.push(path.to_owned());
        self.open.push((identity.clone(), path.to_owned()));
        let module = match syntax::decode(bytes, path, &mut self.loaded.sources) {
            Ok(file) => Some(self.add(path.to_owned(), file, Origin::User)),
            Err(error) => self.fail(error),
        };
        self.open.pop();
        self.done.insert(identity, module);
        module
    }

    fn add(&mut self, path: PathBuf, file: FileId, origin: Origin) -> ModuleId {
        let text = &self.loaded.sources[file].text;
        let mut words = Vec::new();
        let ast = if origin == Origin::Core {
            PRELUDE.with_borrow_mut(|trees| {
                let tree = trees.entry(file).or_insert_with(|| {
                    let (ast, errors) = syntax::parse(file, text);
                    self.loaded.syntax_errors.extend(errors);
                    Rc::new(ast)
                });
                Rc::clone(tree)
            })
        } else {
            let Parsed { tree: mut ast, extras, errors } = syntax::read(file, text, self.keep);
            self.loaded.syntax_errors.extend(errors);
            if self.keep == Keep::Everything {
                self.loaded.damaged.extend(extras.damaged);
            }
            words = extras.words;
            if origin == Origin::User {
                config::apply(&mut ast, self.config, &mut self.loaded.diagnostics);
                drop_repetitions(&mut ast, &self.loaded.sources, &mut self.loaded.diagnostics);
                script::into_main(&mut ast, self.open.len() == 1, &mut self.loaded.diagnostics);
            }
            Rc::new(ast)
        };
        let mut imports = HashMap::default();
        for item in &ast.items {
            let target = match &item.kind {
                ItemKind::Use(syntax::ast::Use { path: written, .. })
                | ItemKind::UseExtension { path: written, .. } => match written {
                    ImportPath::Relative(relative) => self.relative(&path, relative),
                    ImportPath::Module(segments) => self.standard(segments, item.span),
                },
                _ => None,
            };
            imports.extend(target.map(|target| (item.span, target)));
        }
        let named = if path.ends_with("mod.ori") { path.parent().and_then(Path::file_name) } else { path.file_stem() };
        let name = named.map_or("module".into(), |name| name.to_string_lossy().as_ref().into());
        let module = self.loaded.modules.alloc(Module { name, file, builtin: origin != Origin::User });
        self.loaded.units.insert(module, Unit { origin, path, ast, imports, words, mentions: OnceCell::new() });
        module
    }

    fn standard(&mut self, segments: &[Ident], span: Span) -> Option<ModuleId> {
        let written = segments.iter().map(|segment| segment.name.as_str()).collect::<Vec<_>>().join(".");
        let name = written.strip_prefix("std.");
        let path = Path::new("<std>").join(format!("{}.ori", name.unwrap_or_default()));
        if let Some(module) = self.done.get(&path) {
            return *module;
        }
        // Every standard module also offers the prelude's names, so these need no source of their own.
        let offers_prelude = |name: &str| matches!(name, "collections" | "iter" | "prelude" | "testing").then_some("");
        if let Some(text) = name.and_then(|name| library::std_module(name).or_else(|| offers_prelude(name))) {
            return Some(self.given(path, text, Origin::Std));
        }
        let span = segments.iter().map(|segment| segment.span).reduce(Span::to).unwrap_or(span);
        let error = Diagnostic::new(codes::MISSING_MODULE, span, format!("module `{written}` is not supported"));
        self.fail(match name {
            Some(_) => error.note(format!("the standard library has std.{}", library::STD_MODULES.join(", std."))),
            None => error.help(format!("import a file by its path: `use \"./{}\" {{ … }}`", written.replace('.', "/"))),
        })
    }

    fn relative(&mut self, importer: &Path, written: &Ident) -> Option<ModuleId> {
        let stem = written.name.strip_suffix(".ori").unwrap_or(&written.name);
        let candidates =
            [format!("{stem}.ori"), format!("{stem}/mod.ori")].map(|name| beside(self.loader, importer, &name));
        for path in &candidates {
            let identity = self.loader.identity(path);
            if let Some(module) = self.done.get(&identity) {
                return *module;
            }
            if let Some(start) = self.open.iter().position(|(open, _)| *open == identity) {
                let files = self.open[start..].iter().map(|(_, shown)| shown).chain([path]);
                let cycle = files.map(|file| file.display().to_string()).collect::<Vec<_>>().join(" -> ");
                let error =
                    Diagnostic::new(codes::IMPORT_CYCLE, written.span, "circular import: these modules form a cycle");
                return self.fail(error.note(cycle).help("move what they share into a module of its own"));
            }
            match self.loader.read(path) {
                Ok(bytes) => return self.user(path, &bytes),
                Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {}
                Err(error) => {
                    let message = format!("cannot read `{}`: {error}", path.display());
                    return self.fail(Diagnostic::new(codes::MISSING_MODULE, written.span, message));
                }
            }
        }
        let error =
            Diagnostic::new(codes::MISSING_MODULE, written.span, format!("cannot find module `{}`", written.name));
        self.fail(error.note(format!("neither `{}` nor `{}` exists", candidates[0].display(), candidates[1].display())))
    }

    fn fail(&mut self, error: Diagnostic) -> Option<ModuleId> {
        self.loaded.diagnostics.push(error);
        None
    }
}

/// A function that is repeated word for word has one meaning, so that is only a warning.
fn drop_repetitions(file: &mut syntax::ast::File, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = HashMap::default();
    file.items.retain(|item| {
        let ItemKind::Function(function) = &item.kind else { return true };
        let name = &function.name;
        let first = *seen.entry(sources.text(item.span)).or_insert(name.span);
        if first == name.span || function.tests.is_some() {
            return true;
        }
        let warning = Diagnostic::new(codes::REPEATED, name.span, format!("duplicate definition of `{}`", name.name));
        diagnostics.push(warning.also(first, "it repeats this one word for word").help("remove one of them"));
        false
    });
}
