//! Prints files and declarations.

use ori2rs::syntax::ast::*;

use super::reader::Reader;

impl Reader<'_> {
    pub fn file(&mut self) {
        enum Part<'a> {
            Attribute(&'a Attribute),
            Item(&'a Item),
            Statement(&'a Stmt),
        }
        let tree = &self.parsed.tree;
        let statements = tree.script.iter().map(|statement| match statement {
            Stmt::Let(binding) => (binding.span, Part::Statement(statement)),
            Stmt::Expr(value) => (tree.exprs[*value].span, Part::Statement(statement)),
        });
        let mut parts: Vec<_> = tree.items.iter().map(|item| (item.span, Part::Item(item))).chain(statements).collect();
        parts.extend(tree.attributes.iter().map(|attribute| (attribute.span, Part::Attribute(attribute))));
        parts.sort_by_key(|(span, _)| *span);
        for (_, part) in parts {
            match part {
                Part::Attribute(attribute) => self.attribute(attribute),
                Part::Item(item) => self.item(item),
                Part::Statement(statement) => self.statement(statement),
            }
        }
        let is_at_end = self.peek().is_empty();
        self.expect(is_at_end, "the end");
    }

    fn attribute(&mut self, attribute: &Attribute) {
        self.say("#");
        self.maybe("!");
        let has_brackets = self.maybe("[");
        self.ident(&attribute.name);
        if attribute.name.span.end < attribute.span.end && self.peek() == "(" {
            self.arguments(&attribute.args);
        }
        self.say_if(has_brackets, "]");
    }

    fn members(&mut self, members: &[Item]) {
        self.list(["{", "}"], members, Self::item);
    }

    fn item(&mut self, item: &Item) {
        let leading = item.attributes.iter().filter(|attribute| item.span.contains(attribute.span)).count();
        self.joined(&item.attributes[..leading], "", Self::attribute);
        self.say_if(item.public, "pub");
        match &item.kind {
            ItemKind::Use(import) => self.import(import),
            ItemKind::UseExtension { path, methods } => {
                self.import_path("extension", path);
                self.list(["{", "}"], methods, |this, (ty, name)| this.say(&format!("{}.{}", ty.name, name.name)));
            }
            ItemKind::Function(function) => self.function(function),
            ItemKind::Constant { name, ty, value } => {
                self.maybe("let");
                self.say(&format!("${}", name.name));
                self.annotation(":", ty.as_ref());
                self.behind("=", Some(value));
            }
            ItemKind::Type(definition) => self.type_definition(definition),
            ItemKind::Trait(Trait { name, generics, supertraits, members }) => {
                self.say(&format!("trait {}", name.name));
                self.generic_params(generics);
                self.bounds(supertraits);
                self.constraints(&generics.constraints);
                self.members(members);
            }
            ItemKind::Impl(block) => self.implementation(block),
            ItemKind::AssocType { name, bounds, value } => {
                self.say(&format!("type {}", name.name));
                self.bounds(bounds);
                self.annotation("=", value.as_ref());
            }
            ItemKind::Capset { name, members } => {
                self.list([&format!("capset {} =", name.name), ""], members, Self::capability);
            }
            ItemKind::Extern { from, attributes, members, .. } => {
                self.named_string("extern", true);
                self.named_string("from", from.is_some());
                self.joined(attributes, "", Self::attribute);
                self.members(members);
            }
            ItemKind::Broken { .. } => self.expect(false, "a broken declaration"),
        }
        self.joined(&item.attributes[leading..], "", Self::attribute);
    }

    fn named_string(&mut self, word: &str, is_there: bool) {
        if is_there {
            self.say(word);
            self.string();
        }
    }

    fn import_path(&mut self, keyword: &str, path: &ImportPath) {
        self.say(keyword);
        match path {
            ImportPath::Relative(written) => self.spelling(written.span),
            ImportPath::Module(segments) => self.joined(segments, ".", Self::ident),
        }
    }

    fn alias(&mut self, alias: Option<&Ident>) {
        if let Some(alias) = alias {
            self.say("as");
            self.maybe("$");
            self.ident(alias);
        }
    }

    fn import(&mut self, import: &Use) {
        self.import_path("use", &import.path);
        self.alias(import.alias.as_ref());
        if self.peek() == "{" {
            self.list(["{", "}"], &import.names, |this, name| {
                this.say_if(name.private, "::");
                _ = this.maybe("$") || this.maybe("@");
                this.ident(&name.name);
                this.say_if(name.without_default, "without def");
                this.alias(name.alias.as_ref());
            });
        }
    }

    fn implementation(&mut self, Impl { generics, kind, members }: &Impl) {
        self.say(match kind {
            ImplKind::Default(_) => "def impl",
            ImplKind::Extension(_) => "extend",
            ImplKind::Inherent(_) | ImplKind::Trait(..) => "impl",
        });
        self.generic_params(generics);
        match kind {
            ImplKind::Default(path) => self.path(path),
            ImplKind::Extension(ty) | ImplKind::Inherent(ty) => self.ty(ty),
            ImplKind::Trait(ty, path) if path.span < ty.span => {
                self.path(path);
                self.annotation("for", Some(ty));
            }
            ImplKind::Trait(ty, path) => {
                self.ty(ty);
                self.bounds(std::slice::from_ref(path));
            }
        }
        self.constraints(&generics.constraints);
        self.members(members);
    }

    fn bounds(&mut self, bounds: &[TypePath]) {
        self.say_if(!bounds.is_empty(), ":");
        self.joined(bounds, "+", Self::path);
    }

    fn generic_params(&mut self, generics: &Generics) {
        if !generics.params.is_empty() {
            self.list(["<", ">"], &generics.params, |this, param| {
                this.say_if(param.const_type.is_some(), "$");
                this.ident(&param.name);
                this.annotation(":", param.const_type.as_ref());
                this.bounds(&param.bounds);
                this.annotation("=", param.default.as_ref());
            });
        }
    }

    fn constraints(&mut self, constraints: &[Constraint]) {
        for constraint in constraints {
            self.maybe("where");
            match constraint {
                Constraint::Bounds(ty, bounds) => {
                    self.ty(ty);
                    self.bounds(bounds);
                }
                Constraint::Equal(left, right) => self.joined(&[left, right], "==", |this, ty| this.ty(ty)),
                Constraint::Const(bound) => self.expr(bound),
            }
        }
    }

    fn type_definition(&mut self, TypeDef { name, generics, derives, body }: &TypeDef) {
        self.say(&format!("type {}", name.name));
        self.generic_params(generics);
        self.say_if(!derives.is_empty(), ":");
        for derived in derives {
            self.maybe("+");
            self.ident(derived);
        }
        self.constraints(&generics.constraints);
        let field = |this: &mut Self, field: &Field| {
            this.say_if(field.name.span != field.ty.span, &format!("{}:", field.name.name));
            this.ty(&field.ty);
        };
        match body {
            TypeBody::Struct(fields) => self.list(["= {", "}"], fields, field),
            TypeBody::Sum(variants) => {
                self.say("=");
                self.maybe("|");
                self.joined(variants, "|", |this, variant| {
                    this.ident(&variant.name);
                    if this.token_at(variant.name.span.end) == "(" {
                        this.list(["(", ")"], &variant.fields, field);
                    }
                });
            }
            TypeBody::Newtype(inner) => self.annotation("=", Some(inner)),
            TypeBody::Opaque { symbol } => self.named_string("as", symbol.is_some()),
        }
    }

    fn function(&mut self, function: &Function) {
        _ = self.maybe("@") || self.maybe("$");
        self.ident(&function.name);
        self.generic_params(&function.generics);
        if let Some(targets) = &function.tests {
            self.say_if(targets.is_empty(), "tests _");
            targets.iter().for_each(|target| self.say(&format!("tests @{}", target.name)));
        }
        self.list(["(", if function.c_variadic { "... )" } else { ")" }], &function.params, |this, param| {
            let before = param.modifiers.partition_point(|word| word.span < param.pattern.span);
            this.joined(&param.modifiers[..before], "", Self::ident);
            this.pattern(&param.pattern);
            this.say_if(param.ty.is_some(), ":");
            this.joined(&param.modifiers[before..], "", Self::ident);
            this.annotation(if param.variadic { "..." } else { "" }, param.ty.as_ref());
            this.behind("=", param.default.as_ref());
        });
        if let Some(result) = &function.result {
            self.say("->");
            _ = self.maybe("owned") || self.maybe("borrowed");
            self.ty(result);
        }
        self.clauses(function);
        self.named_string("as", function.symbol.is_some());
        self.behind("=", function.body.as_ref());
    }

    /// They stand in any order.
    fn clauses(&mut self, function: &Function) {
        let (mut uses, mut constraints) = (&function.uses[..], &function.generics.constraints[..]);
        let (mut guard, mut contracts) = (function.guard, function.contracts.iter());
        loop {
            match self.peek() {
                "uses" => self.list(["uses", ""], std::mem::take(&mut uses), Self::capability),
                "where" if !constraints.is_empty() => self.constraints(std::mem::take(&mut constraints)),
                "if" if guard.is_some() => self.behind("if", guard.take().as_ref()),
                "pre" | "post" if let Some(contract) = contracts.next() => self.contract(contract),
                _ => break,
            }
        }
    }

    fn contract(&mut self, contract: &Contract) {
        self.say(if contract.result.is_some() { "post (" } else { "pre (" });
        if let Some(names) = &contract.result {
            let has_brackets = self.maybe("(");
            self.list(["", if has_brackets { ") ->" } else { "->" }], names, Self::ident);
        }
        self.expr(&contract.condition);
        self.named_string("|", contract.message.is_some());
        self.say(")");
    }
}
