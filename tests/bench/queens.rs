const SIZE: usize = 12;

struct Board {
    size: usize,
    columns: Vec<bool>,
    rising: Vec<bool>,
    falling: Vec<bool>,
}

impl Board {
    fn mark(&mut self, row: usize, column: usize, taken: bool) {
        self.columns[column] = taken;
        self.rising[row + column] = taken;
        self.falling[row + self.size - column] = taken;
    }

    fn solutions(&mut self, row: usize) -> i64 {
        if row == self.size {
            return 1;
        }
        let mut count = 0;
        for column in 0..self.size {
            if self.columns[column] || self.rising[row + column] || self.falling[row + self.size - column] {
                continue;
            }
            self.mark(row, column, true);
            count += self.solutions(row + 1);
            self.mark(row, column, false);
        }
        count
    }
}

fn main() {
    let mut total = 0;
    for round in 0..12 {
        let n = SIZE - round % 3;
        let mut board =
            Board { size: n, columns: vec![false; n], rising: vec![false; 2 * n], falling: vec![false; 2 * n] };
        total += board.solutions(0);
    }
    println!("{total}");
}
