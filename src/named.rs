//! Choices that users make by name.

/// A name that is not among those of its kind.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} `{name}`: choose from {}", known.join(", "))]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    known: Vec<String>,
}

/// Finds the choice that displays as `name`, in any letter case.
pub(crate) fn find<T: std::fmt::Display + Clone>(
    kind: &'static str,
    choices: &[T],
    name: &str,
) -> Result<T, UnknownName> {
    let is_named = |choice: &&T| choice.to_string().eq_ignore_ascii_case(name.trim());
    choices
        .iter()
        .find(is_named)
        .cloned()
        .ok_or_else(|| UnknownName {
            kind,
            name: name.to_owned(),
            known: choices.iter().map(T::to_string).collect(),
        })
}

/// Lets the lab offer any enum of [`named_enum`] as the value of an option.
#[cfg(feature = "cli")]
pub(crate) trait NamedEnum: Sized + 'static {
    const CHOICES: &'static [Self];
}

/// Declares a public enum with `ALL`, `name`, `Display` and `FromStr`, from one list. A number in
/// brackets is a variant's discriminant, which is also its place in `ALL`.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        pub enum $choice:ident: $kind:literal {
            $($(#[$variant_meta:meta])* $variant:ident $(($number:literal))? = $name:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[$variant_meta])* $variant $(= $number)?,)+
        }

        impl $choice {
            /// Every choice.
            pub const ALL: &'static [Self] = &{
                let mut all = [$(Self::$variant),+];
                $(all[Self::$variant as usize] = Self::$variant;)+
                all
            };

            /// Its name on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        #[cfg(feature = "cli")]
        impl $crate::named::NamedEnum for $choice {
            const CHOICES: &'static [Self] = Self::ALL;
        }

        $crate::named::by_name!($choice: $kind);
    };
}
pub(crate) use named_enum;

/// Implements `name`, equality, `Debug`, `Display` and `FromStr` for a choice of protocol, which is
/// a struct with a field `name` and a constant `ALL`.
macro_rules! named_seam {
    ($choice:ident: $kind:literal) => {
        impl $choice {
            /// Its name on the command line and in reports.
            pub const fn name(self) -> &'static str {
                self.name
            }
        }

        impl PartialEq for $choice {
            fn eq(&self, other: &Self) -> bool {
                self.name == other.name
            }
        }

        impl Eq for $choice {}

        impl std::fmt::Debug for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name)
            }
        }

        $crate::named::by_name!($choice: $kind);
    };
}
pub(crate) use named_seam;

/// Implements `Display` and `FromStr` for a choice that has `name` and `ALL`.
macro_rules! by_name {
    ($choice:ident: $kind:literal) => {
        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::named::UnknownName;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                $crate::named::find($kind, Self::ALL, name)
            }
        }
    };
}
pub(crate) use by_name;
