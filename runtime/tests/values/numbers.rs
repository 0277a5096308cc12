//! Integers, floats, ranges, units and the calendar.

use ori::time::DateTime;
use ori::{Comparable, Duration, Ordering, Printable, Range};
use ori_runtime::rc::prelude::*;

use crate::panic_of;

#[test]
fn integer_faults_have_oris_messages() {
    let (zero, max) = std::hint::black_box((0_i64, i64::MAX));
    assert_eq!(panic_of(|| max.strict_add(1)), "integer overflow in addition");
    assert_eq!(panic_of(|| (-max).strict_sub(2)), "integer overflow in subtraction");
    assert_eq!(panic_of(|| max.strict_mul(2)), "integer overflow in multiplication");
    assert_eq!(panic_of(|| (!max).strict_neg()), "integer overflow in negation");
    assert_eq!(panic_of(|| !max / (zero - 1)), "integer overflow in division");
    assert_eq!(panic_of(|| max / zero), "division by zero");
    assert_eq!(panic_of(|| max % zero), "modulo by zero");
    assert_eq!(panic_of(|| ori::shl(1, 63)), "integer overflow in left shift");
    assert_eq!(panic_of(|| ori::byte::shr(1, 8)), "shift count 8 out of range (0-7)");
    assert_eq!(panic_of(|| ori::pow(2, -1)), "negative exponent on integer");
    assert_eq!(panic_of(|| ori::float::to_int(max as f64)), "cannot convert 9223372036854776000 to int");
}

#[test]
fn integer_operations_are_right_at_their_edges() {
    assert_eq!([(7, 2), (-7, 2), (7, -2), (-7, -2), (-8, 2)].map(|(a, b)| ori::floor_div(a, b)), [3, -4, -4, 3, -4]);
    assert_eq!([(0, 0), (-1, i64::MAX), (-1, 1 << 40)].map(|(a, b)| ori::pow(a, b)), [1, -1, 1]);
    assert_eq!((ori::pow(-2, 63), ori::shl(-1, 63)), (i64::MIN, i64::MIN));
}

#[test]
fn floats_have_a_total_order() {
    let rising = [f64::NEG_INFINITY, -0.0, 0.0, f64::INFINITY, -f64::NAN];
    assert!(rising.windows(2).all(|pair| pair[0].compare(&pair[1]) == Ordering::Less));
    assert_eq!(f64::NAN.compare(&-f64::NAN), Ordering::Equal);
}

#[test]
fn a_range_has_the_values_that_a_loop_would_visit() {
    for (start, end) in (-4..=4).flat_map(|start| (-4..=4).map(move |end| (start, end))) {
        for (step, inclusive) in [-3_i64, -1, 1, 2, 5].into_iter().flat_map(|step| [(step, false), (step, true)]) {
            let inside = |value: &i64| (end - value) * step > 0 || inclusive && *value == end;
            let values: Vec<_> = (0..).map(|count| start + count * step).take_while(inside).collect();
            let range = if inclusive { Range::inclusive(start, end) } else { Range::new(start, end) }.by(step);
            assert_eq!(Vec::from_iter(range), values);
            assert!(range.into_iter().rev().eq(values.iter().rev().copied()));
            assert_eq!((range.length(), range.into_iter().nth(2)), (values.length(), values.get(2).copied()));
            assert!((-6..=6).all(|value| range.contains(value) == values.contains(&value)));
        }
    }
}

#[test]
fn a_range_may_reach_the_ends_of_int() {
    assert_eq!(Vec::from_iter(Range::inclusive(i64::MAX - 1, i64::MAX)), [i64::MAX - 1, i64::MAX]);
    assert_eq!(Vec::from_iter(Range::open(0).by(i64::MIN)), [0, i64::MIN]);
    assert!(Range::new(0, i64::MIN).is_empty());
    assert_eq!(panic_of(|| Range::open(0).length()), "an unbounded range has no length");
}

#[test]
fn a_quantity_shows_its_largest_whole_unit() {
    let shown = [0, 1500, 120_000, -3000].map(|count| Duration::from_milliseconds(count).to_str());
    assert_eq!(shown, ["0ns", "1500ms", "2m", "-3s"]);
    assert_eq!(ori::Size::from_kilobytes(2000).to_str(), "2mb");
    assert_eq!(panic_of(|| ori::Size::from_bytes(-1)), "Size cannot be negative");
}

#[test]
fn timestamps_and_dates_agree() {
    let shown = [0, -1, 951_782_400, 4_107_542_399].map(|seconds| DateTime::from_timestamp(seconds).to_str());
    assert_eq!(shown, ["1970-01-01T00:00:00Z", "1969-12-31T23:59:59Z", "2000-02-29T00:00:00Z", "2100-02-28T23:59:59Z"]);
    for seconds in (-20_000..20_000).map(|step| step * 1_000_003) {
        assert_eq!(DateTime::from_timestamp(seconds).timestamp(), seconds);
    }
}

#[test]
fn an_exponent_has_a_sign_and_two_digits() {
    let cases = [
        (1234.5, "e", "1.2345e+03"),
        (-0.00025, ".2E", "-2.50E-04"),
        (1e-300, "e", "1e-300"),
        (7.0, "08e", "0007e+00"),
    ];
    for (value, spec, text) in cases.into_iter().chain([(f64::INFINITY, "e", "inf")]) {
        assert_eq!(ori::formatted(&value, spec), text);
    }
}
