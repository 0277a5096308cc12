//! An integer as a field of bits, the least significant first.

use super::access::bit_position;
use super::errors::no_overload;
use super::ranges::{ends, section};
use crate::dynamic::Value::{Bool, Int};
use crate::dynamic::{Result, Value};

/// Whether one bit is set.
pub fn get_bit(this: &Value, arguments: &[Value]) -> Result<bool> {
    match (this, arguments) {
        (Int(bits), &[Int(at)]) => Ok(bits >> bit_position(at)? & 1 == 1),
        _ => no_overload("get_bit", this, arguments),
    }
}

/// Sets or clears one bit.
pub fn set_bit(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match arguments {
        &[Int(at), Bool(set)] => set_bits(this, &[Int(at), Int(1), Int(set.into())]),
        _ => no_overload("set_bit", this, arguments),
    }
}

/// A section of the bits, as an integer.
pub fn get_bits(this: &Value, arguments: &[Value]) -> Result<i64> {
    match (this, field(arguments)?) {
        (Int(bits), Some((start, mask))) => Ok(bits >> start & mask),
        _ => no_overload("get_bits", this, arguments),
    }
}

/// Replaces a section of the bits.
pub fn set_bits(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&mut *this, arguments) {
        (Int(bits), [place @ .., Int(new)]) if let Some((start, mask)) = field(place)? => {
            *bits = *bits & !(mask << start) | (new & mask) << start;
            Ok(())
        }
        _ => no_overload("set_bits", this, arguments),
    }
}

/// The first bit that a range, or a start and a count, select, and a mask as wide as the selection.
fn field(place: &[Value]) -> Result<Option<(usize, i64)>> {
    let start = match place {
        &[Int(start), Int(_)] => bit_position(start)?,
        [range] if let Some((start, ..)) = ends(range) => bit_position(start.max(0))?,
        _ => return Ok(None),
    };
    Ok(section(64, place).map(|part| (start, !(-1_i64).unbounded_shl(part.len() as u32))))
}
