//! Benchmarks.

mod reading;
mod traversal;

criterion::criterion_group!(benches, reading::benchmarks, traversal::benchmarks);
criterion::criterion_main!(benches);
