//! Which declared types hold which.

use foldhash::{HashMap, HashSet};

use super::{AdtId, Program, Ty};

/// Some declared types, and every type that has one of them in a field, at any depth.
#[derive(Debug, Default)]
pub(crate) struct Holders(HashSet<AdtId>);

impl Holders {
    pub fn of(program: &Program, held: impl IntoIterator<Item = AdtId>) -> Self {
        let mut pending: Vec<AdtId> = held.into_iter().collect();
        let mut holders: HashMap<AdtId, Vec<AdtId>> = HashMap::default();
        for (id, adt) in program.adts.iter().filter(|_| !pending.is_empty()) {
            for field in adt.variants.iter().flat_map(|variant| &variant.fields) {
                any_held(&field.ty, &mut |inner| (holders.entry(inner).or_default().push(id), false).1);
            }
        }
        let mut found = HashSet::default();
        while let Some(id) = pending.pop() {
            found.insert(id);
            pending.extend(holders.remove(&id).unwrap_or_default());
        }
        Self(found)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, id: AdtId) -> bool {
        self.0.contains(&id)
    }

    /// Whether a value of the type can hold one of these, other than behind a function or an iterator.
    pub fn occur_in(&self, ty: &Ty) -> bool {
        !self.is_empty() && any_held(ty, &mut |id| self.has(id))
    }
}

fn any_held(ty: &Ty, test: &mut impl FnMut(AdtId) -> bool) -> bool {
    match ty {
        Ty::Function { .. } | Ty::Iterator { .. } => false,
        Ty::Adt(id, _) if test(*id) => true,
        _ => ty.any_child(|child| any_held(child, test)),
    }
}
