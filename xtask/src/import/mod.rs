//! Reduces published definitions to the Bundles of computable facts in `definitions`.

pub mod cores;
mod expansions;
mod facts;
pub mod guides;
mod later;
mod messages;
mod modifiers;
mod output;
mod pick;
mod searches;
mod verify;
mod xml;
