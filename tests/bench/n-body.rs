const SIZE: i64 = 300_000;

struct Body {
    x: f64,
    y: f64,
    vx: f64,
    vy: f64,
    mass: f64,
}

fn advance(bodies: &mut [Body], dt: f64) {
    for i in 0..bodies.len() {
        for j in i + 1..bodies.len() {
            let dx = bodies[j].x - bodies[i].x;
            let dy = bodies[j].y - bodies[i].y;
            let squared = dx * dx + dy * dy + 0.5;
            let pull = dt / (squared * squared.sqrt());
            bodies[i].vx += dx * bodies[j].mass * pull;
            bodies[i].vy += dy * bodies[j].mass * pull;
            bodies[j].vx -= dx * bodies[i].mass * pull;
            bodies[j].vy -= dy * bodies[i].mass * pull;
        }
    }
    for body in bodies {
        body.x += body.vx * dt;
        body.y += body.vy * dt;
    }
}

fn main() {
    let body = |i: i32| Body { x: (i % 5).into(), y: (i * 7 % 11).into(), vx: 0.0, vy: 0.0, mass: (i % 3 + 1).into() };
    let mut bodies: Vec<Body> = (0..20).map(body).collect();
    for _ in 0..SIZE {
        advance(&mut bodies, 0.00001);
    }
    let energy = bodies.iter().fold(0.0, |sum, b| sum + b.mass * (b.vx * b.vx + b.vy * b.vy));
    println!("{}", (energy * 1000.0) as i64);
}
