const SIZE: usize = 200;

fn neighbours(grid: &[Vec<bool>], row: usize, column: usize) -> i64 {
    let mut count = 0;
    for r in row.saturating_sub(1)..(row + 2).min(grid.len()) {
        for c in column.saturating_sub(1)..(column + 2).min(grid.len()) {
            if (r != row || c != column) && grid[r][c] {
                count += 1;
            }
        }
    }
    count
}

fn square(size: usize, cell: impl Fn(usize, usize) -> bool) -> Vec<Vec<bool>> {
    (0..size).map(|row| (0..size).map(|column| cell(row, column)).collect()).collect()
}

fn step(grid: &[Vec<bool>]) -> Vec<Vec<bool>> {
    square(grid.len(), |row, column| match neighbours(grid, row, column) {
        3 => true,
        2 => grid[row][column],
        _ => false,
    })
}

fn main() {
    let mut grid = square(SIZE, |row, column| (row * row * 7 + column * 13 + row * column) % 11 < 4);
    for _ in 0..600 {
        grid = step(&grid);
    }
    println!("{}", grid.iter().flatten().filter(|cell| **cell).count());
}
