//! Words the faults that the graph shows.

use foldhash::HashMap;

use super::graph::{Graph, Node, NodeId, Obstacle, Site, SiteKind, Trail};
use super::slots::{self, plain};
use crate::base::diagnostic::Diagnostic;
use crate::ir::{AdtKind, Program, Ty};
use crate::rules::capabilities::Capability;
use crate::rules::codes::NOT_SENDABLE;

/// How many of the places between a fault and its task are shown.
const SHOWN_STEPS: usize = 4;

/// An error for each site that is the last on a path from a demand to an obstacle.
pub(super) fn faults(program: &Program, graph: &Graph, demanded: &Trail) -> Vec<Diagnostic> {
    let blocked = graph.blocked(|node| !matches!(node, Node::Site(_)));
    let reporter = Reporter { program, graph, demanded, blocked: &blocked, holders: holders(program) };
    let faulty = graph.nodes().filter(|(id, _)| demanded.get(*id).is_some() && blocked.get(*id).is_some());
    faulty.filter_map(|(id, _)| Some(reporter.fault(id, reporter.site(id)?))).collect()
}

/// The slots that all users of a declaration share, which is why a value can be refused that itself stays at home.
fn holders(program: &Program) -> HashMap<NodeId, String> {
    let mut holders = HashMap::default();
    let mut name = |ty: &Ty, name: &dyn Fn() -> String| {
        holders.extend(slots::all(ty).into_iter().map(|slot| (slot, name())));
    };
    for adt in program.adts.values() {
        for field in adt.variants.iter().flat_map(|variant| &variant.fields) {
            name(&field.ty, &|| format!("the field `{}` of `{}`", field.name, adt.name));
        }
    }
    for function in program.functions.values() {
        name(&function.result, &|| format!("the result of `@{}`", function.name));
        for (at, param) in function.params.iter().enumerate() {
            let capability =
                || function.body().and_then(|body| Capability::held_by(program, body, *body.params.get(at)?));
            name(&param.ty, &|| match capability() {
                Some(capability) => format!("the capability `{}` of `@{}`", capability.name, function.name),
                None => format!("the parameter `{}` of `@{}`", param.name, function.name),
            });
        }
    }
    holders
}

struct Reporter<'a> {
    program: &'a Program,
    graph: &'a Graph,
    demanded: &'a Trail,
    blocked: &'a Trail,
    holders: HashMap<NodeId, String>,
}

impl Reporter<'_> {
    fn fault(&self, id: NodeId, site: &Site) -> Diagnostic {
        let steps: Vec<&Site> = self.demanded.back_from(id).filter_map(|node| self.site(node)).collect();
        let captured =
            steps.iter().chain([&site]).any(|step| matches!(step.kind, SiteKind::Capture(_) | SiteKind::Uses(_)));
        let ty = self.show(&site.ty);
        let title =
            if captured { "closure captures non-Sendable type".into() } else { format!("`{ty}` is not Sendable") };
        let mut error = Diagnostic::new(NOT_SENDABLE, site.span, title)
            .label(self.describe(site))
            .note(format!("`{ty}` does not implement `Sendable`"));
        // A label around another one would only repeat what the reader sees.
        let mut shown = vec![site.span];
        for step in steps {
            if shown.len() <= SHOWN_STEPS && !shown.iter().any(|&earlier| step.span.contains(earlier)) {
                shown.push(step.span);
                error = error.also(step.span, self.describe(step));
            }
        }
        if let SiteKind::Uses(capability) | SiteKind::Provides(capability) = &site.kind
            && let Some(with) = capability.with
        {
            error = error
                .also(with, format!("`{}` is provided here", capability.name))
                .help(format!("make the provider inside the task: `() -> with {} = … in …`", capability.name));
        }
        if captured {
            error = error.note("closures crossing task boundaries must capture only Sendable types");
        }
        error = self.explain_path(id, &site.ty, error);
        match self.demanded.back_from(id).find_map(|node| self.holders.get(&node)) {
            Some(holder) => error.note(format!(
                "it passes through {holder}, which may hold only Sendable values because one can cross a task boundary"
            )),
            None => error,
        }
    }

    fn describe(&self, site: &Site) -> String {
        let ty = self.show(&site.ty);
        match &site.kind {
            SiteKind::Capture(name) => format!("closure captures `{name}` of type `{ty}`"),
            SiteKind::Uses(Capability { name, with: None }) => format!("closure uses the capability `{name}`"),
            SiteKind::Uses(Capability { name, .. }) => {
                format!("closure uses the capability `{name}`, whose provider is {}", self.one_of(&site.ty))
            }
            SiteKind::Provides(Capability { name, .. }) => {
                format!("this uses the capability `{name}`, whose provider is {}", self.one_of(&site.ty))
            }
            SiteKind::Task => "it runs as a task here".into(),
            SiteKind::TaskResult => format!("a task here gives `{ty}` back to its parent"),
            SiteKind::Instance(param) => {
                format!("`{}` must be Sendable, and is `{ty}` here", self.program[*param].name)
            }
            SiteKind::Bound => format!("a `Sendable` bound applies to `{ty}` here"),
            SiteKind::Object => format!("this trait object holds {}", self.one_of(&site.ty)),
            SiteKind::Held => format!("this iterator holds {}", self.one_of(&site.ty)),
        }
    }

    /// Adds the way from `ty` down to the part that cannot be sent.
    fn explain_path(&self, site: NodeId, ty: &Ty, mut error: Diagnostic) -> Diagnostic {
        let mut holder = plain(ty);
        for node in self.blocked.back_from(site) {
            match &self.graph[node] {
                &Node::Field(adt, variant, at) => {
                    let adt = &self.program[adt];
                    let (variant, field) = (&adt.variants[variant], &adt.variants[variant].fields[at]);
                    let owner = if adt.kind == AdtKind::Sum { &variant.name } else { &adt.name };
                    holder = plain(&field.ty);
                    error = error.note(format!("`{owner}.{}` is {}", field.name, self.one_of(&holder)));
                }
                Node::Unsendable(Obstacle::Type(part)) if plain(part) != holder => {
                    error = error.note(format!("`{}` holds {}", self.show(&holder), self.one_of(part)));
                }
                Node::Unsendable(Obstacle::Projection(part)) => {
                    error = error.help(format!("require it to be: `where {}: Sendable`", self.show(part)));
                }
                Node::Unsendable(Obstacle::Fixed) => {
                    error = error
                        .note("it passes through a built-in trait or an `extern` function, which hides what it holds")
                        .help("collect an iterator into a list first, or make the value inside the task");
                }
                _ => {}
            }
        }
        error
    }

    fn site(&self, node: NodeId) -> Option<&Site> {
        match &self.graph[node] {
            Node::Site(site) => Some(site),
            _ => None,
        }
    }

    /// The type with its indefinite article.
    fn one_of(&self, ty: &Ty) -> String {
        let ty = self.show(ty);
        format!("{} `{ty}`", if ty.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" })
    }

    fn show(&self, ty: &Ty) -> String {
        self.program.show(&plain(ty))
    }
}
