const LIMIT = 1;
LIMIT = 2;
eval("1");
let bytes = blob(4);
math::sqrt(4);
fn twice(n, n) { break; }
1 = this;
