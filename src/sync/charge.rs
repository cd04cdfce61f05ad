//! How the steps that engines share tell virtual cores what they cost. An ordinary build has no code
//! for these macros, and does not evaluate their arguments.

/// Advances the thread's virtual clock by one step of a [`Rate`](super::virtual_cores::Rate), or by
/// several.
macro_rules! charge {
    ($rate:ident) => {
        $crate::sync::charge!($rate * 1);
    };
    ($rate:ident * $count:expr) => {
        #[cfg(starloom_virtual)]
        $crate::sync::virtual_cores::charge($crate::sync::virtual_cores::Rate::$rate, $count);
    };
}
pub(crate) use charge;

/// Charges an `Access` to the lines of a value that several threads use, but that is not one of our
/// atomics or cells. Another thread may run meanwhile.
macro_rules! touch {
    ($access:ident, $value:expr) => {
        #[cfg(starloom_virtual)]
        $crate::sync::virtual_cores::touch($crate::sync::virtual_cores::Access::$access, $value);
    };
}
pub(crate) use touch;

/// Charges one call of borrowed code, and the accesses that it is assumed to make. The lines of each
/// kind of borrowed code are imaginary, and known by number. Another thread may run meanwhile.
macro_rules! borrowed {
    ($rate:ident $(, $access:ident $line:expr)*) => {
        $crate::sync::charge!($rate);
        $(
            #[cfg(starloom_virtual)]
            $crate::sync::virtual_cores::touch_borrowed(
                $crate::sync::virtual_cores::Rate::$rate,
                $crate::sync::virtual_cores::Access::$access,
                $line as u32,
            );
        )*
    };
}
pub(crate) use borrowed;
