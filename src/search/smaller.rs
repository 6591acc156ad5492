//! A problem moved to a smaller faithful action: a set of pairs becomes a graph on the letters.

use super::drawing::Sketch;
use super::shapes::Shape;
use super::{Options, Subgroup, moved_range};
use crate::group::SmallerAction;
use crate::map::Homomorphism;
use crate::orbit::Partition;
use crate::{Control, Group, Perm, Result};

pub(super) struct Smaller {
    action: SmallerAction,
    /// On the original points.
    orbits: Partition,
}

impl Smaller {
    /// `None` unless the group's structure knows an action on at most half as many points.
    pub(super) fn of(group: &Group, options: &Options) -> Result<Option<Self>> {
        let (degree, control) = (moved_range(group), options.control);
        let action = group.smaller_action(&options.query(), control)?;
        let Some(action) = action.filter(|action| 2 * moved_range(&action.group) <= degree) else {
            return Ok(None);
        };
        let orbits = Partition::orbits(degree, group.generators(), control)?;
        Ok(Some(Self { action, orbits }))
    }

    pub(super) fn group(&self) -> &Group {
        &self.action.group
    }

    /// The images of `perms`, if all are members of the original `group`.
    pub(super) fn images(
        &self,
        group: &Group,
        perms: &[Perm],
        options: &Options,
    ) -> Result<Option<Vec<Perm>>> {
        let members = group
            .contains(perms, &options.query(), options.control)?
            .value;
        if members.contains(&false) {
            return Ok(None);
        }
        perms
            .iter()
            .map(|perm| self.action.map.image(perm, options.control))
            .collect()
    }

    pub(super) fn preimage(&self, image: &Perm) -> Perm {
        self.action.map.preimage(image)
    }

    pub(super) fn whole_preimage(
        &self,
        mut found: Subgroup,
        control: &Control,
    ) -> Result<Subgroup> {
        if let Subgroup::Part { generators, .. } = &mut found {
            for generator in generators {
                control.reserve(16 * self.orbits.degree())?;
                *generator = self.preimage(generator);
            }
        }
        Ok(found)
    }

    pub(super) fn view<'a, S>(&'a self, shape: &'a S) -> View<'a, S> {
        View { shape, from: self }
    }
}

/// A shape on the original points, as the smaller action sees it.
pub(super) struct View<'a, S> {
    shape: &'a S,
    from: &'a Smaller,
}

impl<S: Shape> Shape for View<'_, S> {
    fn draw(&self, sketch: &mut Sketch, control: &Control) -> Result<()> {
        let orbits = &self.from.orbits;
        let mut own = Sketch::new(orbits.degree(), control)?;
        self.shape.draw(&mut own, control)?;
        control.reserve(128 * orbits.degree())?;
        let (letters, degree) = (self.from.action.map.letters(), sketch.degree());
        let parts = |point: u32| {
            let own = letters.get(point as usize).into_iter().flatten();
            own.copied()
                .filter(move |&letter| (letter as usize) < degree)
        };
        sketch.add_action(own, |point| orbits.number(point).into(), parts);
        Ok(())
    }

    fn is_carried(&self, by: &Perm, onto: &Self, control: &Control) -> Result<bool> {
        (self.shape).is_carried(&self.from.preimage(by), onto.shape, control)
    }

    fn is_fixed(&self, by: &Perm, control: &Control) -> Result<bool> {
        self.shape.is_fixed(&self.from.preimage(by), control)
    }
}
