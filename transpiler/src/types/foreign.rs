//! Checks `extern` blocks: that each names something, and that its types can cross to the other language.
//!
//! Whether a declaration matches what it names is beyond ori2rs. rustc checks that for Rust, and nobody can for C.

use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Abi, AdtId, AdtKind, Definition, Extern, Function, Lang, ParamMode, Program, Ty};
use crate::resolve::Declarations;
use crate::syntax::ast::{self, TypeBody, TypeKind};
use crate::types::codes;

pub(crate) fn check(program: &Program, declarations: &Declarations<'_>) -> Vec<Diagnostic> {
    let checker = Checker { program, declarations };
    let functions = program.functions.values().filter_map(|function| match &function.definition {
        Definition::Extern(external) if external.abi == Abi::C => checker.c_function(function, external).err(),
        Definition::Extern(external) => checker.rust_function(function, external).err(),
        _ => None,
    });
    let types = program.adts.values().filter(|adt| !program[adt.module].builtin).filter_map(|adt| {
        let path = &adt.native.as_ref()?.path;
        (!is_short(path) || syn::parse_str::<syn::TypePath>(path).is_err()).then(|| no_path(adt.span, path))
    });
    functions.chain(types).collect()
}

impl ParamMode {
    /// The mode that the modifiers of a parameter ask for.
    pub(crate) fn of(param: &ast::Param) -> Self {
        match param.modifiers.last().map(|word| word.name.as_str()) {
            Some("owned") => Self::Owned,
            Some("borrowed") => Self::Borrowed,
            Some("mut") => Self::Mutable,
            _ => Self::Plain,
        }
    }
}

impl Extern {
    /// The Rust path of the function.
    pub(crate) fn rust_path(&self) -> String {
        self.from.as_ref().map_or_else(|| self.symbol.to_string(), |from| format!("{from}::{}", self.symbol))
    }

    /// Whether the foreign function only gets a reference to the parameter `at`, whose type is `ty`.
    pub(crate) fn lends(&self, at: usize, ty: &Ty, lang: &Lang) -> bool {
        match (self.abi, self.modes.get(at), ty) {
            (Abi::C, _, _) => matches!(ty, Ty::Str | Ty::List(_)),
            (_, _, Ty::Function { .. } | Ty::Iterator { .. }) => false,
            (_, Some(ParamMode::Plain), Ty::Adt(adt, _)) => ![lang.option, lang.result, lang.duration].contains(adt),
            (_, Some(ParamMode::Plain), _) => matches!(ty, Ty::Str | Ty::List(_) | Ty::Map(..) | Ty::Param(_)),
            (_, mode, _) => mode == Some(&ParamMode::Borrowed),
        }
    }
}

struct Checker<'a> {
    program: &'a Program,
    declarations: &'a Declarations<'a>,
}

impl Checker<'_> {
    fn rust_function(&self, function: &Function, external: &Extern) -> Result<(), Diagnostic> {
        let (name, span, path) = (&function.name, function.span, external.rust_path());
        let parsed = is_short(&path).then(|| syn::parse_str::<syn::ExprPath>(&path).ok()).flatten();
        let parsed = parsed.ok_or_else(|| no_path(span, &path))?;
        if parsed.qself.is_none() && parsed.path.segments.len() == 1 {
            let error = Diagnostic::new(codes::BAD_DECLARATION, span, format!("nothing says where `{path}` is"));
            return Err(error.help("name a crate or a module, as in `extern \"rust\" from \"crate\" { … }`"));
        }
        if function.result.contains(&mut Ty::hides_contents) {
            let message = "a Rust function that gives a function, an iterator or a trait object is unsupported";
            let error = Diagnostic::new(codes::UNSUPPORTED, span, message);
            return Err(error.help("declare an iterator as a list, or name the Rust type in the `extern` block"));
        }
        let changed = function.params.iter().zip(&external.modes).filter(|(_, mode)| **mode == ParamMode::Mutable);
        let changed: Vec<Ty> = changed.map(|(param, _)| param.ty.clone()).collect();
        let expected = if let [only] = &changed[..] { only.clone() } else { Ty::tuple(changed.clone()) };
        let has_one_more = matches!(&function.result, Ty::Tuple(parts) if parts[..parts.len() - 1] == changed[..]);
        if changed.is_empty() || function.result == expected || has_one_more {
            return Ok(());
        }
        let message = format!("`@{name}` must give back its `mut` parameters");
        let expected = self.program.show(&expected);
        Err(Diagnostic::new(codes::BAD_DECLARATION, span, message)
            .note("Rust changes a copy, since the caller's value is its own")
            .help(format!("make the result `{expected}`, or a tuple that ends with what Rust gives")))
    }

    fn c_function(&self, function: &Function, external: &Extern) -> Result<(), Diagnostic> {
        let unsupported = |message: String| Diagnostic::new(codes::UNSUPPORTED, function.span, message);
        if let Some(path) = external.from.as_ref().filter(|from| from.is_empty() || from.contains(['/', '\\', '\0'])) {
            let error = unsupported(format!("the path {path:?} in place of a C library's name is unsupported"));
            return Err(error.help("write `from \"z\"` for `libz`, and put its folder in `LIBRARY_PATH`"));
        }
        if external.symbol.is_empty() || external.symbol.contains('\0') || external.symbol.starts_with("llvm.") {
            let message = format!("{:?} cannot be the name of a C function", external.symbol);
            return Err(Diagnostic::new(codes::BAD_DECLARATION, function.span, message));
        }
        let is_bytes = |ty: &Ty| *ty == Ty::list(Ty::Byte);
        let params = function.params.iter().map(|param| &param.ty).filter(|ty| !is_bytes(ty));
        let result = Some(&function.result).filter(|ty| !matches!(ty, Ty::Void | Ty::Never));
        let Some(ty) = params.chain(result).find(|ty| !self.crosses_to_c(ty)) else { return Ok(()) };
        Err(unsupported(format!("`{}` in the signature of a C function is unsupported", self.program.show(ty)))
            .note("C takes and gives numbers, `bool`, `char`, `str`, `CPtr` and an `Option` of the last two")
            .note("it also takes a `[byte]` to read, and `#repr(\"c\")` structs of 64-bit numbers, bytes and pointers"))
    }

    fn crosses_to_c(&self, ty: &Ty) -> bool {
        match ty.args_of(self.program.lang.option) {
            Some([inner]) => *inner == Ty::Str || self.is_pointer(inner),
            _ => matches!(ty, Ty::Str | Ty::Char) || self.is_laid_out_as_c(ty, &mut Vec::new()),
        }
    }

    fn is_pointer(&self, ty: &Ty) -> bool {
        self.program.builtins.intrinsic_type(ty) == Some(crate::ir::IntrinsicType::Pointer)
    }

    /// `within` holds the structs that contain `ty`.
    fn is_laid_out_as_c(&self, ty: &Ty, within: &mut Vec<AdtId>) -> bool {
        let Ty::Adt(id, args) = ty else { return matches!(ty, Ty::Int | Ty::Float | Ty::Bool | Ty::Byte | Ty::Error) };
        let adt = &self.program[*id];
        let has = |word: &str| adt.repr.iter().any(|found| found == word);
        let is_c_struct = adt.kind == AdtKind::Struct && args.is_empty() && (has("c") || has("transparent"));
        if !is_c_struct || within.contains(id) || self.has_narrow_field(*id) {
            return self.is_pointer(ty);
        }
        within.push(*id);
        let fields = &adt.variants[0].fields;
        let fits = !fields.is_empty() && fields.iter().all(|field| self.is_laid_out_as_c(&field.ty, within));
        within.pop();
        fits
    }

    /// To Ori a `c_int` is an `int`, so a field of that type is wider than C's.
    fn has_narrow_field(&self, id: AdtId) -> bool {
        let written = self.declarations.adts.iter().find(|(found, ..)| *found == id);
        let Some(TypeBody::Struct(fields)) = written.map(|(.., written)| &written.body) else { return false };
        fields.iter().any(|field| {
            let TypeKind::Path(path) = &field.ty.kind else { return false };
            matches!(path.segments[0].name.as_str(), "c_char" | "c_short" | "c_int" | "c_float")
        })
    }
}

/// syn recurses once for each bracket of a path.
fn is_short(path: &str) -> bool {
    path.len() <= 1_000
}

fn no_path(span: Span, path: &str) -> Diagnostic {
    let error = Diagnostic::new(codes::BAD_DECLARATION, span, format!("{path:?} is not a Rust path"));
    if path.contains('-') { error.help("Rust spells the `-` in a crate's name as `_`") } else { error }
}
