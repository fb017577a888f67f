//! A type for each kind of index, so that one cannot be taken for another.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($number:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub $number);

        impl $name {
            /// The one at this position of its table.
            pub const fn at(index: usize) -> Self {
                Self(index as $number)
            }

            /// Its position in its table.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An entry of the cart's table of functions. The first is the top level.
    FunctionId(u16);
    /// An entry of the cart's table of scalars.
    GlobalId(u16);
    /// An entry of the cart's table of arrays.
    ArrayId(u16);
    /// An entry of the cart's table of imports.
    ImportId(u16);
    /// An entry of [`Body::locals`](crate::Body::locals).
    LocalId(u32);
    /// An entry of [`Body::sites`](crate::Body::sites).
    SiteId(u32);
    /// Where a jump goes. It is below [`Body::labels`](crate::Body::labels).
    Label(u32);
}
