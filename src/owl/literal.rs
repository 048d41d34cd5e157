//! Literals and datatypes to the facts of the calculus.

use super::datatype::{self, ANY_VALUE, FAMILIES};
use super::names::{El, Fresh};
use super::normalise::{Normaliser, Role};
use crate::kb::owl::Owl;
use crate::kb::{Constant, Value};

impl Normaliser<'_> {
    /// The name of the set of a literal's value alone.
    pub fn value(&mut self, literal: Value) -> Value {
        self.once(literal, Role::Right, |this| {
            let (name, place) = match this.owl(literal) {
                Some((Owl::Literal, args)) if args.len() == 2 => {
                    let text = |position: usize| this.kb.values.root(args[position]).text;
                    let found = datatype::canonical(&text(0), &text(1));
                    let text = this.kb.values.intern(&Constant::text(found.text));
                    let args = [text, this.datatype(&found.datatype)];
                    let name = this.literal(Owl::Literal, &args);
                    if found.place.is_none() {
                        this.note_gap("an ill-typed or unknown literal");
                        this.define(El::Told, &[name, args[1]]);
                    }
                    (name, found.place)
                }
                Some((constructor, args)) => {
                    (this.literal(constructor, &args), Some((FAMILIES[1], 1)))
                }
                None => (literal, None),
            };
            let text = this.kb.values.parts(name).get(1).copied().unwrap_or(name);
            let text = this.kb.values.root(text).text.into_owned();
            let is_number = place.is_some_and(|(family, _)| datatype::is_numeric(family));
            let plain =
                Constant::number(&text).filter(|_| is_number).unwrap_or(Constant::text(&*text));
            let plain = this.kb.values.intern(&plain);
            this.define(El::Literal, &[name, plain]);
            this.define(El::Named, &[name, name]);
            if let Some((family, depth)) = place {
                this.place_value(name, family, depth);
            }
            name
        })
    }

    /// In a file that `translate` wrote, a literal is an ordinary function term.
    fn literal(&mut self, constructor: Owl, args: &[Value]) -> Value {
        let functor = self.kb.values.find(&Constant::text(constructor.name()));
        let written =
            functor.and_then(|functor| self.kb.values.find_compound(&[&[functor], args].concat()));
        written.unwrap_or_else(|| self.make(constructor, args))
    }

    fn place_value(&mut self, value: Value, family: &[&str], depth: usize) {
        self.define(El::Value, &[value]);
        let narrowest = self.datatype(family[depth - 1]);
        self.define(El::Told, &[value, narrowest]);
        if let Some(next) = family.get(depth) {
            let next = self.datatype(next);
            let outside = self.fresh(Fresh::Outside, &[next]);
            self.define(El::Told, &[value, outside]);
            self.apart(outside, &[outside, next]);
        }
    }

    pub fn define_datatypes(&mut self) -> Value {
        let any = self.datatype(ANY_VALUE);
        self.once(any, Role::Right, |this| {
            let chains = FAMILIES
                .map(|family| family.iter().map(|name| this.datatype(name)).collect::<Vec<_>>());
            for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
                this.define(El::Told, &[pair[1], pair[0]]);
            }
            this.apart(any, &chains.map(|chain| chain[0]));
            any
        })
    }
}
