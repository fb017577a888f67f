//! Why a cart is refused.

use core::fmt;

/// Why a cart is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CartError {
    /// The magic number is missing.
    NotACart,
    /// The format version is not one that this release reads.
    Version(u32),
    /// The end is missing.
    Truncated,
    /// The bytes have changed since the cart was written.
    Checksum,
}

impl fmt::Display for CartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotACart => f.write_str("this is not a Koyuki cart"),
            Self::Version(version) => {
                write!(
                    f,
                    "the cart has format version {version}, and this Koyuki reads version {}",
                    super::VERSION
                )
            }
            Self::Truncated => f.write_str("the cart is cut short"),
            Self::Checksum => f.write_str("the cart is damaged: its checksum does not match"),
        }
    }
}

impl core::error::Error for CartError {}
