//! Prints the typed core as Rust, with the moves, borrows and closure shapes that `ownership` decided.
//!
//! `items` writes the declarations and `body` the expressions. Both spell names and types through a `Scope`.

mod apart;
mod body;
mod comments;
mod foreign;
mod host;
mod items;
mod layout;
mod names;
mod nodes;
mod print;
mod released;
mod sites;
mod templates;
mod types;

use std::cell::RefCell;

use foldhash::HashMap;
use quote::ToTokens;

pub use host::{Attribute, Host, Origin};
pub(crate) use layout::Layout;
pub use layout::{Code, Format, Output, Target, TestCase};
pub use released::{Lever, Options, generate};

use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::base::with_deep_stack;
use crate::ir::{AdtId, Broken, ExprId, FnId, ImplId, Program};
use crate::lower::{self, Ownership, Request};

/// Lowers a checked program and writes it. An error is a bug of ours.
pub(crate) fn translate(
    program: &Program,
    request: Request,
    sources: &Sources,
    layout: &Layout,
) -> Result<Output, Diagnostic> {
    with_deep_stack(|| write(lower::plan(&mut lower::rewrite(program, request)?, request)?, sources, layout))
}

fn write(ownership: Ownership, sources: &Sources, layout: &Layout) -> Result<Output, Diagnostic> {
    let (ownership, apart) = apart::find(ownership, layout);
    let emitter = Emitter::new(ownership, layout, &apart);
    let mut file = items::file(&emitter);
    if let Some(broken) = emitter.broken.take() {
        return Err(broken.report("as it is written out"));
    }
    host::fit(&mut file, &emitter, sources);
    let code = match layout.format {
        Format::Tokens => Code::Tokens(file.into_token_stream()),
        Format::Text => {
            let sites = emitter.sites.take();
            Code::Text(print::print(file, emitter.maps_sources().then_some(&sites), sources, layout))
        }
    };
    let serde = layout.target.exports() && !emitter.program.interface.serde.is_empty();
    let features = [("tasks", emitter.program.concurrency.tasks), ("serde", serde)];
    Ok(Output { code, features: features.into_iter().filter(|(_, is_used)| *is_used).map(|(name, _)| name).collect() })
}

/// The plan again, and the closures and iterators that its Rust puts in a box.
pub(crate) fn survey<'a>(ownership: Ownership<'a>, layout: &'a Layout) -> (Ownership<'a>, Vec<(FnId, ExprId)>) {
    let emitter = Emitter::new(ownership, layout, &[]);
    items::file(&emitter);
    (emitter.ownership, emitter.boxed.into_inner())
}

/// What all of one translation shares.
struct Emitter<'a> {
    program: &'a Program,
    layout: &'a Layout,
    /// The code is written only to be looked at, and so has no marks.
    is_draft: bool,
    ownership: Ownership<'a>,
    names: names::Names,
    templates: templates::Templates,
    objects: RefCell<items::Objects>,
    tests: HashMap<FnId, &'a TestCase>,
    /// For a built-in trait's method and a declared type, the free function that implements it.
    detached: HashMap<(FnId, AdtId), (ImplId, FnId)>,
    /// The origin of each place that can panic.
    sites: RefCell<Vec<Span>>,
    boxed: RefCell<Vec<(FnId, ExprId)>>,
    /// The first node that no Rust could be written for.
    broken: RefCell<Option<Broken>>,
}

impl<'a> Emitter<'a> {
    fn new(ownership: Ownership<'a>, layout: &'a Layout, apart: &[names::Declaration]) -> Self {
        let program = ownership.program;
        let templates = templates::Templates::default();
        let form = |id| match id {
            _ if ownership.constants.is_const(id) => names::Form::Constant,
            _ if templates.is_detached(program, id) => names::Form::Detached,
            _ if ownership.needs_wrapper(id) => names::Form::Wrapped,
            _ => names::Form::Plain,
        };
        let names = names::Names::new(program, layout.target.exports(), apart, form);
        let tests = layout.tests.iter().map(|test| (test.function, test)).collect();
        let detached = templates.detached(program);
        let objects = RefCell::new(items::Objects::new(names.types[program.root].clone()));
        Self {
            program,
            layout,
            is_draft: false,
            ownership,
            names,
            templates,
            objects,
            tests,
            detached,
            sites: RefCell::default(),
            boxed: RefCell::default(),
            broken: RefCell::default(),
        }
    }

    /// Notes that the core or the plan breaks a promise, which ends the translation. Gives a stand-in until then.
    fn broken(&self, span: Span, what: &str) -> syn::Expr {
        self.broken.borrow_mut().get_or_insert_with(|| Broken { span, what: what.to_owned() });
        nodes::tuple([])
    }

    /// Whether the code starts the program itself, and so can say where its lines came from.
    fn maps_sources(&self) -> bool {
        let is_text = !self.is_draft && self.layout.format == Format::Text;
        is_text && matches!(self.layout.target, Target::Binary | Target::Batch)
    }

    fn marks_sites(&self) -> bool {
        self.maps_sources() || !self.is_draft && self.layout.host.names_places
    }

    /// `name`, marked so that a panic there is reported at `span`.
    fn site(&self, name: syn::Ident, span: Span) -> syn::Ident {
        if !self.marks_sites() || names::is_keyword(&name.to_string()) {
            return name;
        }
        sites::marked(&name, self.new_site(span))
    }

    /// What stands between the brackets of an index, marked so that a panic there is reported at `span`.
    fn site_index(&self, index: syn::Expr, span: Span) -> syn::Expr {
        if self.marks_sites() { sites::marked_index(index, self.new_site(span)) } else { index }
    }

    fn new_site(&self, span: Span) -> usize {
        let mut sites = self.sites.borrow_mut();
        sites.push(span);
        sites.len() - 1
    }

    /// In a debug build, the statement with which `function`, or a `lambda` in it, makes sure that it has stack left.
    fn stack_check(&self, function: FnId, lambda: Option<Span>) -> Option<syn::Stmt> {
        let declared = &self.program[function];
        self.layout.checks_stack.then(|| {
            let recurses = lambda.is_none() && self.ownership.plans[function].is_recursive;
            let check = nodes::path(if recurses { "ori::check_recursion" } else { "ori::check_stack" });
            let entered = format!("{}`{}`", if lambda.is_some() { "a lambda of " } else { "" }, declared.name);
            let check = nodes::named(self.site_path(check, lambda.unwrap_or(declared.span)));
            nodes::statement(nodes::call(check, [nodes::text(&entered)]))
        })
    }

    /// `path`, as a site.
    fn site_path(&self, mut path: syn::Path, span: Span) -> syn::Path {
        if let Some(first) = path.segments.first_mut() {
            first.ident = self.site(first.ident.clone(), span);
        }
        path
    }
}
