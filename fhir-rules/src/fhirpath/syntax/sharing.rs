//! Marks the parts of an expression that do not depend on the focus, so that they are evaluated once.

use super::{Expr, Function, Op};

/// What the value of an expression depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uses(u8);

impl Uses {
    const NOTHING: Uses = Uses(0);
    pub const RESOURCE: Uses = Uses(1);
    pub const ROOT_RESOURCE: Uses = Uses(2);
    /// `%context` or the environment, which may differ in every call.
    pub const CALL: Uses = Uses(4);
    const FOCUS: Uses = Uses(8);
    /// `$index`, `$total` or a defined variable.
    const LOCAL: Uses = Uses(16);

    pub fn includes(self, other: Uses) -> bool {
        self.0 & other.0 != 0
    }
}

pub fn share(root: &mut Expr) {
    let uses = share_operands(root, false);
    wrap_if_worthwhile(root, uses, false);
}

fn share_operands(expr: &mut Expr, in_loop: bool) -> Uses {
    let mut uses = match expr.op {
        Op::This => Uses::FOCUS,
        Op::Index | Op::Total | Op::Variable(_) | Op::Define(_) => Uses::LOCAL,
        Op::Resource => Uses::RESOURCE,
        Op::RootResource => Uses::ROOT_RESOURCE,
        Op::Context | Op::Function(Function::Resolve | Function::ConformsTo | Function::Slice) => Uses::CALL,
        _ => Uses::NOTHING,
    };
    let mut operand_uses = Vec::new();
    for index in 0..expr.operands.len() {
        let refocused = expr.refocuses(index);
        let used = share_operands(&mut expr.operands[index], in_loop || refocused);
        uses.0 |= if refocused { used.0 & !Uses::FOCUS.0 } else { used.0 };
        operand_uses.push((used, refocused));
    }
    for (operand, (used, refocused)) in expr.operands.iter_mut().zip(operand_uses) {
        // An operand that changes only when its parent does is kept as part of the parent.
        if used != uses || refocused {
            wrap_if_worthwhile(operand, used, in_loop || refocused);
        }
    }
    uses
}

fn wrap_if_worthwhile(expr: &mut Expr, uses: Uses, in_loop: bool) {
    let is_stable = !uses.includes(Uses::FOCUS) && !uses.includes(Uses::LOCAL);
    let is_used_again = in_loop || !uses.includes(Uses::CALL);
    if is_stable && is_used_again && uses != Uses::NOTHING && !expr.operands.is_empty() {
        let inner = std::mem::replace(expr, Expr::leaf(Op::This));
        *expr = Expr::new(Op::Shared(uses), vec![inner]);
    }
}
