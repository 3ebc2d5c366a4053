//! From the text of a link's end to the key of an object.

use std::borrow::Cow;

use super::key_survey::EndSurvey;
use crate::Result;
use crate::error::{Cure, Message, message};
use crate::import::csv::Table;
use crate::import::csv::batch::Key;
use crate::import::file::DataFile;
use crate::import::keys::{StrayKeys, whole_number, with_plain_blanks};
use crate::import::loader::{KEY_ATTRIBUTE, Loader, Target};
use crate::import::missing::is_null_word;
use crate::store::load::{Cell, Name, Space};
use crate::text::quoted;
use crate::value::Sort;

/// The source and the target of one table's links.
pub(super) struct Ends<'a> {
    table: &'a Table,
    files: &'a [DataFile],
    /// Whether a key that no object has makes one.
    creates_objects: bool,
    space_names: [&'a str; 2],
    /// Known once the first row has been seen.
    spaces: Option<[Space; 2]>,
    /// The attribute for the keys of the objects that it creates.
    key_target: Option<Target>,
    /// Whether a respelled number has been noted, and whether a respelled name has.
    has_noted: [bool; 2],
    pub stray_keys: StrayKeys,
}

/// An object's id space and key.
type End<'k> = (Space, Cow<'k, str>);

/// An end that is missing, and the fault's message.
pub(super) struct Missing(pub Message);

impl<'a> Ends<'a> {
    pub(super) fn new(table: &'a Table, files: &'a [DataFile], creates_objects: bool) -> Self {
        let [_, sources, targets] = table.name_columns();
        let space = |places: Vec<usize>| table.columns[*places.first()?].space();
        let space_names = [sources, targets].map(|places| space(places).unwrap_or_default());
        Self {
            table,
            files,
            creates_objects,
            space_names,
            spaces: None,
            key_target: None,
            has_noted: [false; 2],
            stray_keys: StrayKeys::default(),
        }
    }

    /// The id space and the key of each end. Their objects are created if need be.
    #[inline]
    pub(super) fn resolve<'k>(
        &mut self,
        line: u64,
        [source, target]: [Key<'k>; 2],
        loader: &mut Loader<'_, '_>,
    ) -> Result<Result<[End<'k>; 2], Missing>> {
        let spaces = match self.spaces {
            Some(spaces) => spaces,
            None => *self.spaces.insert(self.find_spaces(source.text, loader)?),
        };
        let source = self.key(line, 0, spaces[0], source, loader)?;
        let target = self.key(line, 1, spaces[1], target, loader)?;
        let ends = match (source, target) {
            (Ok(source), Ok(target)) => [(spaces[0], source), (spaces[1], target)],
            (Err(missing), _) | (_, Err(missing)) => return Ok(Err(missing)),
        };
        for (side, (space, key)) in ends.iter().enumerate().filter(|_| self.creates_objects) {
            if loader.sink.find_object(*space, key)?.is_none()
                && let Ok(object) = loader.sink.object(Some(Name::Key(*space, key)))?
            {
                let make = || {
                    loader.key_target(Sort::Object, KEY_ATTRIBUTE, Table::type_of_ends(self.files))
                };
                let target = self.key_target.get_or_insert_with(make);
                loader.key(line, target, object, key)?;
                if self.table.names_spaces() || self.table.layout.has_two_modes {
                    let types = loader.sink.type_attribute(Sort::Object);
                    loader.value(line, types, object, Cell::Text(self.space_names[side]))?;
                }
                self.stray_keys.add(line, key);
                loader.file.objects += 1;
            }
        }
        Ok(Ok(ends))
    }

    /// The objects that `Person.id|Person.id` joins may come from a file that named no id space.
    fn find_spaces(&self, first_key: &str, loader: &mut Loader<'_, '_>) -> Result<[Space; 2]> {
        let named = self.space_names.map(|name| loader.sink.space(name));
        let is_guess =
            self.table.layout.has_two_modes || (self.table.names_spaces() && named[0] == named[1]);
        if is_guess && !self.creates_objects {
            let unnamed = loader.sink.space("");
            let mut holder = |space| loader.sink.find_object(space, first_key);
            if holder(named[0])?.is_none() && holder(unnamed)?.is_some() {
                let space = quoted(self.space_names[0]);
                loader.remarks.note(format!(
                    "its ends are not in {space}, so they are the objects that have no id space"
                ));
                return Ok([unnamed; 2]);
            }
        }
        Ok(named)
    }

    #[inline]
    fn key<'k>(
        &mut self,
        line: u64,
        side: usize,
        space: Space,
        key: Key<'k>,
        loader: &mut Loader<'_, '_>,
    ) -> Result<Result<Cow<'k, str>, Missing>> {
        let text = key.text;
        let is_null = is_null_word(text) && loader.options.guesses_nulls();
        let may_differ = !loader.options.strict_keys
            && ((loader.state.spellings.has_unusual && !self.creates_objects)
                || whole_number(text).is_some()
                || with_plain_blanks(text).is_some());
        if !(is_null || may_differ)
            || (!self.creates_objects && loader.sink.find_object(space, text)?.is_some())
        {
            return Ok(Ok(text.into()));
        }
        let word = ["source", "target"][side];
        let respelled = if self.creates_objects {
            let survey = match &mut loader.state.end_survey {
                Some(survey) => survey,
                empty => empty.insert(EndSurvey::of(self.files)?),
            };
            let column = survey.column(loader.file_index, side);
            if is_null {
                // These three are also ordinary words or codes.
                let may_be_name = matches!(text, "NA" | "null" | "nan") || key.is_quoted;
                if column.shows_missing(key.is_quoted) || !may_be_name {
                    let cure = Cure::Null(String::new());
                    return Ok(Err(Missing(message!(
                        "the {word} is {}, so it is missing; if that is a name, give {}",
                        quoted(text),
                        cure
                    ))));
                }
                if !key.is_quoted {
                    let cure = Cure::Null(text.to_owned());
                    loader.remarks.warn(message!(
                        "the end {} became an object; if it means that the end is missing, give {}",
                        quoted(text),
                        cure
                    ));
                }
            }
            survey.plain_spelling(text, column, self.space_names[side])
        } else if is_null {
            return Ok(Err(Missing(message!("the {word} is {}, so it is missing", quoted(text)))));
        } else {
            let mut known = Vec::new();
            for other in loader.state.spellings.others(text) {
                known.extend(loader.sink.find_object(space, &other)?.map(|_| other));
            }
            // If the objects have two other spellings, there is no telling which is meant.
            known.pop().filter(|_| known.is_empty())
        };
        let Some(respelled) = respelled else { return Ok(Ok(text.into())) };
        let is_name = text.contains(char::is_whitespace);
        if !std::mem::replace(&mut self.has_noted[usize::from(is_name)], true) {
            let (shown, meant) = (quoted(text), quoted(&respelled));
            let how = if is_name { ", but for a no-break space" } else { "" };
            loader.remarks.note(message!(
                "the end {shown} on line {line} is the key {meant}{how}; {} keeps such keys apart",
                Cure::StrictKeys
            ));
        }
        Ok(Ok(respelled.into()))
    }
}
