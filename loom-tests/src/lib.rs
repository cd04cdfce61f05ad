//! Models of the code that starloom ships.
