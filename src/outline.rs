//! A justification as plain data: lines of text, each above the lines that it rests on.

/// What a line claims.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    /// An atom that follows from the lines below it.
    #[default]
    Derived,
    /// A fact or an axiom.
    Stated,
    /// An atom that does not hold.
    Absent,
    /// A comparison or an aggregate, with its values.
    Condition,
    /// What adds one tuple to an aggregate.
    Contributor,
    /// A rule instance that does not apply.
    Attempt,
    /// A part of such an instance that does hold.
    Met,
    /// A missing fact or a false condition.
    Unmet,
    /// Says what was left out.
    Remark,
}

/// How much of a justification is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Short,
    #[default]
    Mid,
    Long,
}

/// One thing in both its spellings.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    pub text: String,
    /// Empty if nobody asked for sentences.
    pub sentence: String,
}

impl Label {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), sentence: String::new() }
    }

    /// What `write` adds to an empty one.
    pub fn written<E>(write: impl FnOnce(&mut Self) -> Result<(), E>) -> Result<Self, E> {
        let mut said = Self::default();
        write(&mut said).map(|()| said)
    }

    pub fn get(&self, human: bool) -> &str {
        if human && !self.sentence.is_empty() { &self.sentence } else { &self.text }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub said: Label,
    pub role: Role,
    /// The lowest level that shows it.
    pub level: Level,
    /// What stands after the text, as in `by [r1]`.
    pub note: String,
    /// The label or the place of its statement, if it has one.
    pub source: String,
    /// The text of its rule.
    pub rule: String,
    pub children: Vec<usize>,
}

/// Entries may be shared, and may form loops. Those that the root does not reach are not shown.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub entries: Vec<Entry>,
    pub root: usize,
}

/// What the indented view shows of an entry.
pub(crate) struct Line<'a> {
    pub words: &'a str,
    pub note: &'a str,
    pub role: Role,
    pub children: &'a [usize],
}

/// An outline, or something that stands for one and is cheaper to build.
pub(crate) trait Lines {
    fn count(&self) -> usize;

    fn root(&self) -> usize;

    fn line(&self, entry: usize, human: bool) -> Line<'_>;

    fn into_outline(self) -> Outline;
}

impl Lines for Outline {
    fn count(&self) -> usize {
        self.entries.len()
    }

    fn root(&self) -> usize {
        self.root
    }

    fn line(&self, entry: usize, human: bool) -> Line<'_> {
        let Entry { said, note, role, children, .. } = &self.entries[entry];
        Line { words: said.get(human), note, role: *role, children }
    }

    fn into_outline(self) -> Outline {
        self
    }
}

impl Outline {
    /// Hides the entries of higher levels, apart from the root. Their children take their place.
    pub fn at(mut self, level: Level) -> Self {
        if self.entries.iter().all(|entry| entry.level <= level) {
            return self;
        }
        let mut met_under = vec![usize::MAX; self.entries.len()];
        let mut reached = vec![false; self.entries.len()];
        reached[self.root] = true;
        let mut parents = vec![self.root];
        while let Some(parent) = parents.pop() {
            let mut pending = std::mem::take(&mut self.entries[parent].children);
            pending.reverse();
            while let Some(child) = pending.pop() {
                if std::mem::replace(&mut met_under[child], parent) == parent {
                    continue;
                }
                if self.entries[child].level > level && child != self.root {
                    pending.extend(self.entries[child].children.iter().rev());
                    continue;
                }
                self.entries[parent].children.push(child);
                if !std::mem::replace(&mut reached[child], true) {
                    parents.push(child);
                }
            }
        }
        self
    }

    /// The entries that the root reaches, breadth first.
    pub fn reached(&self) -> Vec<usize> {
        let mut seen = vec![false; self.entries.len()];
        seen[self.root] = true;
        let (mut order, mut next) = (vec![self.root], 0);
        while let Some(&entry) = order.get(next) {
            next += 1;
            let children = self.entries[entry].children.iter();
            order.extend(children.filter(|&&child| !std::mem::replace(&mut seen[child], true)));
        }
        order
    }
}
