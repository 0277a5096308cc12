fn particle(n) {
    #{
        x: n * 0.5,
        speed: 1.0 + n % 5,
        step: |time| {
            this.x += this.speed * time;
            if this.x > 100.0 || this.x < 0.0 { this.speed = -this.speed; }
        },
    }
}

let particles = [];
for n in 0..100 { particles.push(particle(n)); }
for round in 0..5000 {
    for at in 0..particles.len() { particles[at].step(0.25); }
}
print(particles.reduce(|sum, each| sum + each.x, 0.0));
