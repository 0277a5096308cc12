//! Reads an order in JSON from each line of the input, and answers each: `cargo run < orders.jsonl`.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;
use std::{io, thread};

use ori_runtime::arc::Str;
use serde_json::json;

/// What build.rs made of the folder `rules`.
pub mod rules {
    ori_runtime::include_built!("rules");
}

use rules::{pricing, stock};

const WORKERS: usize = 3;

struct Shelf {
    cents: i64,
    count: i64,
}

/// The host's provider of the capability `Warehouse`.
#[derive(Clone)]
struct Shelves(Arc<HashMap<&'static str, Shelf>>);

impl stock::Warehouse for Shelves {
    fn price(&self, product: &Str) -> Option<i64> {
        self.0.get(product.as_str()).map(|shelf| shelf.cents)
    }

    fn available(&self, product: &Str) -> i64 {
        self.0.get(product.as_str()).map_or(0, |shelf| shelf.count)
    }
}

fn answer(request: &str, shelves: &Shelves) -> Result<String, Box<dyn Error>> {
    let quote = pricing::quote(serde_json::from_str(request)?, shelves.clone().into())?;
    Ok(serde_json::to_string(&quote)?)
}

fn main() -> io::Result<()> {
    let stock = [("tea", Shelf { cents: 450, count: 40 }), ("honey", Shelf { cents: 799, count: 3 })];
    let shelves = Shelves(Arc::new(stock.into()));
    let serve = |request: &String| {
        answer(request, &shelves).unwrap_or_else(|error| json!({ "error": error.to_string() }).to_string())
    };
    let requests = io::stdin().lines().collect::<io::Result<Vec<_>>>()?;
    thread::scope(|scope| {
        let shares = requests.chunks(requests.len().div_ceil(WORKERS).max(1));
        let workers: Vec<_> = shares.map(|share| scope.spawn(|| share.iter().map(serve).collect::<Vec<_>>())).collect();
        for worker in workers {
            worker.join().expect("no rule panics").iter().for_each(|reply| println!("{reply}"));
        }
    });
    Ok(())
}
