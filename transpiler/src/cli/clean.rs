//! `ori2rs clean`.

use super::{Console, Stop};
use crate::project::native::Cache;

pub(super) fn execute(console: Console) -> Result<(), Stop> {
    let cache = Cache::locate()?;
    let megabytes = cache.clean()? as f64 / 1e6;
    console.status("Removed", &format!("{megabytes:.1} MB from {}", cache.root().display()));
    Ok(())
}
