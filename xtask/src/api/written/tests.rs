use super::*;
use crate::api::testing::{Folder, manifest};

const ITEMS: &str = "
mod list {
    pub struct List<T>(Vec<T>);
    impl<T> List<T> { pub fn get(&self, index: usize) -> Option<super::Level> { None } }
}
pub use list::List;
pub enum Level { Low, High }
pub trait Named { fn name(&self) -> String; }
pub mod prelude { pub use crate::Named; pub use crate::{First as _, search::by_name::Second as _}; }
pub trait First { fn first(&self) {} }
pub mod search { pub mod by_name { pub trait Second {} } pub fn find(_: impl by_name::Second) {} }
";

fn listing(folder: &Folder, released: &Listing) -> Listing {
    describe(&Workspace::read(folder.path()).unwrap(), "top", &[], released).unwrap()
}

#[test]
#[ignore = "needs the toolchain of tests/ui/rust-toolchain.toml: see .ci/run"]
fn items_may_move_to_another_crate_but_not_change() {
    let one = Folder::with(&[("Cargo.toml", &manifest("top", "[workspace]")), ("src/lib.rs", ITEMS)]);
    let released = listing(&one, &Listing::default());
    assert!(released.subjects().any(|line| line == "pub fn top::search::find(impl top::prelude::_Second)"));
    let two = Folder::with(&[
        ("Cargo.toml", &manifest("top", "[workspace]\n[dependencies]\ninner = { path = 'inner' }")),
        ("src/lib.rs", "pub use inner::{First, Level, List, Named, prelude, search};"),
        ("inner/Cargo.toml", &manifest("inner", "")),
        ("inner/src/lib.rs", &format!("{ITEMS} pub struct NotExported;")),
    ]);
    assert_eq!(listing(&two, &released), released);

    let lost = |file, from, to| released.lost_in(&two.changed(file, from, to, || listing(&two, &released))).join("\n");
    let inner = "inner/src/lib.rs";
    assert_eq!(
        lost(inner, "usize", "u32"),
        "pub fn top::List<T>::get(&self, usize) -> core::option::Option<top::Level>"
    );
    assert_eq!(lost(inner, "High", "High, Higher"), "top::Level demands {High, Low}");
    assert_eq!(lost(inner, "-> String;", "-> String; fn more();"), "top::Named demands {name}");
    assert!(lost(inner, "Vec<T>", "std::rc::Rc<T>").contains("impl<T> core::marker::Send for top::List<T>"));
    assert!(lost("src/lib.rs", ", prelude", "").contains("pub trait top::prelude::Named"));
}
