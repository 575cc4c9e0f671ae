//! Jobs and machines as distinct types, so that one cannot be passed for the other.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The one at this position in the input, counted from 0.
            ///
            /// An index beyond 32 bits gives an id that no instance has.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// Its position in the input, counted from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A job of an [`Instance`](crate::Instance); under max-min, a good.
    Job
}
id! {
    /// A machine of an [`Instance`](crate::Instance); under max-min, a person.
    Machine
}
