//! Benchmarks.

mod traversal;

criterion::criterion_group!(benches, traversal::benchmarks);
criterion::criterion_main!(benches);
