//! Tables with one case on each line: an expression in postfix, `=>`, and its result.
//!
//! A word is an operator, a keyword, `:name` for a cast, or a term. Keywords take their least
//! number of arguments, unless a count follows, as in `SUBSTR/3`. Terms are `'text` (with `␣` for
//! a space, `␊` and `␍`), `text^name` for an XSD type, or as in Turtle. A result may be `error`
//! or `limit`.

mod numbers;
mod order;
mod texts;
mod times;

use oxrdf::{Literal, NamedNode, Term};

use super::{Arithmetic, Comparison, Environment, Fault, Function, Value};
use crate::common::terms::Base;

fn xsd(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("http://www.w3.org/2001/XMLSchema#{name}"))
}

fn term(word: &str) -> Term {
    let word = word.replace('␣', " ").replace('␊', "\n").replace('␍', "\r");
    match (word.strip_prefix('\''), word.split_once('^')) {
        (Some(text), _) => Literal::new_simple_literal(text).into(),
        (_, Some((text, name))) => Literal::new_typed_literal(text, xsd(name)).into(),
        _ => word.parse().unwrap_or_else(|_| panic!("no term: {word}")),
    }
}

fn function(word: &str) -> Option<(Function, usize)> {
    let (name, count) = word.split_once('/').unwrap_or((word, ""));
    let function = match name.strip_prefix(':') {
        Some(name) => Function::cast(xsd(name).as_ref())?,
        None if name == "neg" => Function::UnaryMinus,
        None if name == "pos" => Function::UnaryPlus,
        None => Function::by_keyword(name)?,
    };
    let count = count.parse().unwrap_or(*function.arity().start());
    assert!(function.arity().contains(&count), "{word}");
    Some((function, count))
}

fn operate(word: &str, a: &Value<'_>, b: &Value<'_>) -> Option<Result<Value<'static>, Fault>> {
    let compare = |comparison: Comparison| comparison.apply(a, b).map(Value::from);
    Some(match word {
        "+" => Arithmetic::Add.apply(a, b),
        "-" => Arithmetic::Subtract.apply(a, b),
        "*" => Arithmetic::Multiply.apply(a, b),
        "/" => Arithmetic::Divide.apply(a, b),
        "=" => compare(Comparison::Equal),
        "!=" => compare(Comparison::NotEqual),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::LessOrEqual),
        ">" => compare(Comparison::Greater),
        ">=" => compare(Comparison::GreaterOrEqual),
        _ => return None,
    })
}

/// With `constant`, terms and patterns are prepared as those of a query's text are.
fn evaluate(expression: &str, constant: bool) -> Result<Value<'static>, Fault> {
    let environment = Environment::new(Some(Base::new("http://e/a/b")));
    let mut stack: Vec<Value<'static>> = Vec::new();
    for word in expression.split_whitespace() {
        let value = if let [.., a, b] = &stack[..]
            && let Some(result) = operate(word, a, b)
        {
            stack.truncate(stack.len() - 2);
            result?
        } else if word == "ebv" {
            stack.pop().unwrap().effective_boolean()?.into()
        } else if let Some((mut function, count)) = function(word) {
            let arguments = stack.split_off(stack.len() - count);
            if constant {
                let constants: Vec<_> = arguments.iter().map(|it| Some(it.borrowed())).collect();
                let prepared = function.prepare(&constants);
                let borrowed: Vec<_> = constants.into_iter().flatten().collect();
                let result = function.call(&borrowed, &environment);
                assert!(prepared.is_ok() || result.is_err(), "{expression}");
                result?.into_owned()
            } else {
                function.call(&arguments, &environment)?
            }
        } else if constant {
            Value::constant(term(word))
        } else {
            term(word).into()
        };
        stack.push(value);
    }
    assert_eq!(stack.len(), 1, "{expression}");
    Ok(stack.remove(0))
}

fn shown(result: Result<Value<'_>, Fault>) -> String {
    match result {
        Ok(value) => value.into_term().to_string(),
        Err(Fault::Limit(_)) => "limit".into(),
        Err(Fault::Type(_) | Fault::Unbound) => "error".into(),
    }
}

fn expected(word: &str) -> String {
    match word {
        "error" | "limit" => word.into(),
        _ => term(word).to_string(),
    }
}

fn check(table: &str) {
    let mut wrong = Vec::new();
    for line in table.trim().lines() {
        let (expression, result) = line.rsplit_once(" => ").unwrap();
        for constant in [false, true] {
            let found = shown(evaluate(expression, constant));
            if found != expected(result) {
                wrong.push(format!("{line:.300}, but is {found:.300}"));
            }
        }
    }
    wrong.dedup();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
