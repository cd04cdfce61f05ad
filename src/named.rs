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

/// Declares a public enum with `ALL`, `name`, `Display` and `FromStr`, from one list.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        pub enum $choice:ident: $kind:literal {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $choice {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// Its name on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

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
pub(crate) use named_enum;

/// Gives a seam's choice, a struct with `name` and `ALL`, the manners of a named enum.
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

        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name)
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
pub(crate) use named_seam;
