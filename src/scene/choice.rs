//! Enums that a user picks from, described once for menus, tooltips, flags and error messages.

/// A closed set of options.
pub trait Choice: Copy + PartialEq + Send + Sync + 'static {
    /// Every option, the default first.
    const ALL: &'static [Self];
    /// The spelling in a scene file.
    fn name(self) -> &'static str;
    /// The spelling for people.
    fn label(self) -> &'static str;
    /// One sentence on what it does.
    fn help(self) -> &'static str;

    /// The spelling on the command line: `BlinnPhong` is `blinn-phong`.
    fn flag(self) -> String {
        kebab_case(self.name())
    }
}

/// `BlinnPhong` as `blinn-phong`.
pub fn kebab_case(name: &str) -> String {
    let mut flag = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !flag.is_empty() {
            flag.push('-');
        }
        flag.push(letter.to_ascii_lowercase());
    }
    flag
}

/// Declares a [`Choice`] enum from lines of `Variant = "label": "help"`. The first is the default.
macro_rules! choice {
    ($(#[$meta:meta])* $name:ident {
        $first:ident = $first_label:literal: $first_help:literal,
        $($variant:ident = $label:literal: $help:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub enum $name {
            #[default]
            #[doc = $first_help]
            $first,
            $(#[doc = $help] $variant,)*
        }

        impl $crate::scene::Choice for $name {
            const ALL: &'static [Self] = &[Self::$first, $(Self::$variant,)*];
            fn name(self) -> &'static str {
                match self { Self::$first => stringify!($first), $(Self::$variant => stringify!($variant),)* }
            }
            fn label(self) -> &'static str {
                match self { Self::$first => $first_label, $(Self::$variant => $label,)* }
            }
            fn help(self) -> &'static str {
                match self { Self::$first => $first_help, $(Self::$variant => $help,)* }
            }
        }
    };
}
pub(crate) use choice;
