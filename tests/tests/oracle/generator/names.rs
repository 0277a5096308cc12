//! Gives what a bundle declares the names that Rust, the runtime or the emitted code has a use for.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;

/// The generator's own names. No built-in that it calls has one of them, as a name or as a label.
const PLAIN_VALUES: &str = "a b c d e f g t it i j grid kept store round given table items name text label run tag left \
    right rest convert resume mark id spare amount hide same pick apply compose few short risky measure constant finish \
    guard force told content feed greeting primes shared parts";
const PLAIN_TYPES: &str = "Record Tree Action Chain Job Scores Tagged Sized Guard Mapper Lazy Key Describe Weighed Holder \
    Copies Counter Leaf Node Idle Ready Both Done Later T A B";
const PLAIN_METHODS: &str = "size note exchange followed";

/// Names that commas join become one by a change of case or a suffix, and are given out together.
const VALUES: &str = "abstract async await become box const dyn enum final fn gen macro mod move mut override priv ref \
    static struct typeof unsized virtual union raw macro_rules crate,crate_,crate2 super,super_ self_,self__ this,this2 \
    my_name,myName,my_Name,my__name x_1,x1,x_1_ drop,drop_ program,program2 std core alloc ori ori_runtime i64 f64 u8 \
    usize vec format println write matches assert_eq clone default from into value2 item,item2 index2 list,list2 result2 \
    subject,subject2 view row,row2 rows out2 cursor cell slot current other2 state provider callback,callback2 __ _x,x_ \
    counter,counter2 sized,sized2 record,record_ ori_sources,ori_tests lib";
const TYPES: &str = "Vec String Box Rc Arc Cell RefCell Copy Clone Send Sync Unpin Fn FnMut FnOnce Default From Into \
    AsRef ToString ToOwned PartialEq PartialOrd Ord IntoIterator Extend FromIterator DoubleEndedIterator ExitCode \
    Self_,Self2 Held Str List Map Set Shared Link Owners Iter Range Error Ordering Duration Program SourceMap Panic \
    Printable Comparable Output Text View Row MyName,My_Name,MYNAME Shape,AnyShape,DynShape Thing,ThingHandler \
    StrExt,ListExt,IntExt ORI_SOURCES ORI_TESTS U,F,R,I";
const METHODS: &str = "clone clone_from into try_into from try_from to_owned to_string borrow borrow_mut as_ref as_mut \
    deref deref_mut drop default new ne lt le gt ge cmp partial_cmp fmt type_id call call_mut into_iter iter iter_mut \
    next_back size_hint len length is_empty push push_str pop insert remove append extend reserve with_capacity get \
    get_mut entry entry_or contains contains_key index index_mut at at_mut char view view_mut growing make_mut row \
    rows_mut rows_of_cells without_ends inner take replace swap swap_at map map_err filter filter_by fold collect \
    collect_to cloned copied rev chain zip enumerate skip skip_count take_count item_at find_by any_by all_by count_all \
    sum min max clamp abs pow strict_add strict_sub strict_mul strict_neg unwrap unwrap_or unwrap_or_else expect ok \
    ok_or is_some is_none and_then as_str as_slice as_deref first last split_first into_items into_chars into_vec \
    pushed inserted removed updated reversed sorted mapped slice write_to write_debug write_str format cast release \
    step run by inclusive send receive close fn move ref crate super";

/// A new name for each plain one.
#[derive(Clone, Default)]
pub struct Renaming(HashMap<&'static str, &'static str>);

impl Renaming {
    /// Most of the names change, to ones that `text` does not have. A method may take a built-in one's name.
    pub fn new(rng: &mut Rng, text: &str) -> Self {
        let mut taken: HashSet<&str> = words(text).collect();
        let mut names = HashMap::new();
        for (plain, pool) in [(PLAIN_VALUES, VALUES), (PLAIN_TYPES, TYPES)] {
            let fresh = shuffled(rng, pool).into_iter().filter(|name| taken.insert(name));
            names.extend(plain.split(' ').filter(|_| rng.u32(..3) > 0).zip(fresh));
        }
        let is_free =
            |name: &&str| !names.values().any(|it| it == name) && !PLAIN_VALUES.split(' ').any(|it| it == *name);
        let methods: Vec<_> = shuffled(rng, METHODS).into_iter().filter(is_free).collect();
        names.extend(PLAIN_METHODS.split(' ').zip(methods));
        Self(names)
    }

    pub fn apply(&self, text: &str) -> String {
        let renamed = text.split_inclusive(|it| !is_in_word(it)).flat_map(|piece| {
            let (word, after) = piece.split_at(piece.trim_end_matches(|it| !is_in_word(it)).len());
            [self.0.get(word).copied().unwrap_or(word), after]
        });
        renamed.collect()
    }
}

/// Names of methods that emitted code may call, and `text` does not.
pub fn unused_methods(rng: &mut Rng, text: &str) -> Vec<&'static str> {
    let used: HashSet<&str> = words(text).collect();
    shuffled(rng, METHODS).into_iter().filter(|name| !used.contains(name)).collect()
}

fn shuffled(rng: &mut Rng, pool: &'static str) -> Vec<&'static str> {
    let mut families: Vec<_> = pool.split(' ').collect();
    rng.shuffle(&mut families);
    families.into_iter().flat_map(|family| family.split(',')).collect()
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it| !is_in_word(it)).filter(|word| !word.is_empty())
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
