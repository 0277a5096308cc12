//! Prints the typed core as Rust, with the moves, borrows and closure shapes that `ownership` decided.
//!
//! `items` writes the declarations and `body` the expressions. Both spell names and types through a `Scope`.

mod body;
mod foreign;
mod items;
mod names;
mod nodes;
mod options;
mod print;
mod templates;
mod types;

use std::cell::RefCell;

use foldhash::HashMap;
use quote::ToTokens;

pub use options::{Code, Format, Options, Output, Target, TestCase};

use crate::diagnostic::{Sources, Span};
use crate::ir::{AdtId, ExprId, FnId, ImplId, Program};
pub use crate::ownership::Lever;
use crate::ownership::{self, Ownership};

/// The passes recurse once for each level of a body, and a chain of operators has thousands.
pub(crate) const STACK_SIZE: usize = 1 << 30;

/// Translates a checked program.
pub fn generate(program: &Program, sources: &Sources, options: &Options) -> Output {
    let code = stacker::grow(STACK_SIZE, || {
        let emitter = Emitter::new(program, options);
        let file = items::file(&emitter);
        match options.format {
            Format::Tokens => Code::Tokens(file.into_token_stream()),
            Format::Text => {
                let sites = emitter.sites.take();
                Code::Text(print::print(file, emitter.maps_sources().then_some(&sites), sources))
            }
        }
    });
    Output { code, features: program.concurrency.tasks.then_some("tasks").into_iter().collect() }
}

/// What `ownership` decides for the program, and the closures and iterators that its Rust puts in a box.
pub(crate) fn survey<'a>(program: &'a Program, options: &'a Options) -> (Ownership<'a>, Vec<(FnId, ExprId)>) {
    let emitter = Emitter::new(program, options);
    items::file(&emitter);
    (emitter.ownership, emitter.boxed.into_inner())
}

/// What all of one translation shares.
struct Emitter<'a> {
    program: &'a Program,
    options: &'a Options,
    ownership: Ownership<'a>,
    names: names::Names,
    constants: items::Constants,
    templates: templates::Templates,
    objects: RefCell<items::Objects>,
    tests: HashMap<FnId, &'a TestCase>,
    /// For a built-in trait's method and a declared type, the free function that implements it.
    detached: HashMap<(FnId, AdtId), (ImplId, FnId)>,
    /// The origin of each place that can panic.
    sites: RefCell<Vec<Span>>,
    boxed: RefCell<Vec<(FnId, ExprId)>>,
}

impl<'a> Emitter<'a> {
    fn new(program: &'a Program, options: &'a Options) -> Self {
        let ownership = ownership::decide(program, options.for_ownership());
        let constants = items::Constants::new(program, &ownership);
        let templates = templates::Templates::default();
        let form = |id| match id {
            _ if constants.is_const(id) => names::Form::Constant,
            _ if templates.is_detached(program, id) => names::Form::Detached,
            _ if ownership.needs_wrapper(id) => names::Form::Wrapped,
            _ => names::Form::Plain,
        };
        let names = names::Names::new(program, form);
        let tests = options.tests.iter().map(|test| (test.function, test)).collect();
        let detached = templates.detached(program);
        let objects = RefCell::new(items::Objects::new(names.types[program.root].clone()));
        Self {
            program,
            options,
            ownership,
            names,
            constants,
            templates,
            objects,
            tests,
            detached,
            sites: RefCell::default(),
            boxed: RefCell::default(),
        }
    }

    /// Whether the code starts the program itself, and so can say where its lines came from.
    fn maps_sources(&self) -> bool {
        self.options.format == Format::Text && matches!(self.options.target, Target::Binary | Target::Batch)
    }

    /// `name`, marked so that a panic there is reported at `span`.
    fn site(&self, name: syn::Ident, span: Span) -> syn::Ident {
        if !self.maps_sources() || names::is_keyword(&name.to_string()) {
            return name;
        }
        let mut sites = self.sites.borrow_mut();
        sites.push(span);
        print::marked(&name, sites.len() - 1)
    }

    /// `path`, as a site.
    fn site_path(&self, mut path: syn::Path, span: Span) -> syn::Path {
        if let Some(first) = path.segments.first_mut() {
            first.ident = self.site(first.ident.clone(), span);
        }
        path
    }
}
