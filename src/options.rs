//! Structs of options, each with a default and a chainable setter for every field.

/// The structs cannot be built by a literal from outside, so a later release may add to them.
macro_rules! options {
    ($($(#[$about:meta])* struct $name:ident {
        $($(#[$doc:meta])* $field:ident: $type:ty,)*
    })*) => {$(
        $(#[$about])*
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$doc])* pub $field: $type,)*
        }

        impl $name {$(
            $(#[$doc])*
            #[must_use]
            pub fn $field(self, $field: impl Into<$type>) -> Self {
                Self { $field: $field.into(), ..self }
            }
        )*}
    )*};
}

pub(crate) use options;
