//! The commands `evolve` and `predict`.

use opfiles::FLAVOR_NAMES;
use opload::Operator;

use super::args::{Evolve, Format, Job};
use super::plot::{self, Curve, Panel};
use super::{Session, Stop, naming, short, thinned};
use crate::check::distributions::{self as check, D_VALENCE, GLUON, SINGLET, U_VALENCE};
use crate::physics::Site;
use crate::{Error, Input, LhapdfWriter, Setup, Stored};

/// The last column of a CSV, which only an input of several members has.
fn member_column(input: &Input, cell: impl std::fmt::Display) -> String {
    if input.members().len() > 1 {
        format!(",{cell}")
    } else {
        String::new()
    }
}

impl Session<'_> {
    pub(super) fn evolve(&mut self, arguments: &Evolve) -> Result<(), Stop> {
        let (stored, input) = self.prepare(&arguments.job)?;
        self.evolve_input(arguments, &stored, &input)
            .map_err(naming(&stored))
    }

    fn evolve_input(
        &mut self,
        arguments: &Evolve,
        stored: &Stored,
        input: &Input,
    ) -> Result<(), Stop> {
        let (operator, sites) = (&stored.operator, arguments.scales.sites(stored)?);
        let xs = if arguments.x.is_empty() {
            operator.x()
        } else {
            &arguments.x
        };
        // Whatever can fail does so before anything is printed.
        xs.iter()
            .try_for_each(|&x| operator.interpolate(input.member(0), x).map(drop))?;
        sites
            .iter()
            .try_for_each(|&site| operator.apply(site.into(), &[], &mut []))?;
        if let Some(path) = &arguments.plot {
            plot::write(
                path,
                &format!("x f(x) from {}", input.name),
                &panels(operator, input.member(0), &sites)?,
            )?;
        }
        if let Some(directory) = &arguments.lhapdf {
            let mut writer = LhapdfWriter::new().with_overwrite(arguments.overwrite);
            writer = arguments
                .description
                .iter()
                .fold(writer, LhapdfWriter::with_description);
            writer = arguments
                .particle
                .into_iter()
                .fold(writer, LhapdfWriter::with_particle);
            return Ok(writer.write(operator, input, directory)?);
        }

        let format = arguments.job.format;
        if format == Format::Csv {
            self.line(format_args!(
                "q2,nf,x,{}{}",
                FLAVOR_NAMES.join(","),
                member_column(input, "member")
            ))?;
        }
        let mut evolved = vec![0.0; input.xf().len()];
        for (position, &site) in sites.iter().enumerate() {
            let Site { q2, nf } = site;
            operator.apply(site.into(), input.xf(), &mut evolved)?;
            let active = 6 - usize::from(nf)..=6 + usize::from(nf);
            for (index, (member, xf)) in input
                .members()
                .iter()
                .zip(evolved.chunks(operator.input_len()))
                .enumerate()
            {
                if format == Format::Table {
                    let gap = if position + index > 0 { "\n" } else { "" };
                    let member = member_column(input, format_args!(" member {member}"));
                    self.line(format_args!(
                        "{gap}x f(x) at q2 = {} GeV^2, nf = {nf}, alpha_s = {:.6}{member}",
                        short(q2),
                        operator.alpha_s(site.into())?
                    ))?;
                    let names: String = FLAVOR_NAMES[active.clone()]
                        .iter()
                        .map(|name| format!(" {name:>11}"))
                        .collect();
                    self.line(format_args!("{:>12}{names}", "x"))?;
                }
                for &x in xs {
                    let values = operator.interpolate(xf, x)?;
                    if format == Format::Csv {
                        let cells = values.map(|value| format!("{value:?}")).join(",");
                        self.line(format_args!(
                            "{q2:?},{nf},{x:?},{cells}{}",
                            member_column(input, member)
                        ))?;
                    } else {
                        let cells: String = values[active.clone()]
                            .iter()
                            .map(|value| format!(" {value:>11.4e}"))
                            .collect();
                        self.line(format_args!("{:>12}{cells}", short(x)))?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn predict(&mut self, job: &Job) -> Result<(), Stop> {
        let (stored, input) = self.prepare(job)?;
        let points = stored.operator.points();
        let mut values = vec![0.0; input.members().len() * points.len()];
        stored
            .operator
            .predict(input.xf(), &mut values)
            .map_err(Stop::from)
            .map_err(naming(&stored))?;
        let row = |cells: [&str; 5], member: &str| match job.format {
            Format::Csv => cells.join(",") + member,
            Format::Table => format!(
                "{:<10} {:<8} {:>12} {:>12} {:>14} {:>6}",
                cells[0],
                cells[1],
                cells[2],
                cells[3],
                cells[4],
                member.trim_start_matches(',')
            )
            .trim_end()
            .to_owned(),
        };
        self.line(row(
            ["observable", "target", "x", "q2", "value"],
            &member_column(&input, "member"),
        ))?;
        // The names are printed as the setup spells them, never as a foreign file might.
        let names = Setup::of(&stored.operator)?.observables.points;
        for (member, values) in input.members().iter().zip(values.chunks(points.len())) {
            for (point, &value) in names.iter().zip(values) {
                let [x, q2, value] = match job.format {
                    Format::Csv => [point.x, point.q2, value].map(|number| format!("{number:?}")),
                    Format::Table => [short(point.x), short(point.q2), format!("{value:.6e}")],
                };
                self.line(row(
                    [
                        point.observable.name(),
                        point.target.name(),
                        &x,
                        &q2,
                        &value,
                    ],
                    &member_column(&input, member),
                ))?;
            }
        }
        Ok(())
    }
}

fn panels(operator: &Operator, xf0: &[f64], sites: &[Site]) -> Result<Vec<Panel>, Error> {
    let mut states = vec![("input".to_owned(), xf0.to_vec())];
    for site in thinned(sites, plot::MAX_CURVES - 1) {
        let mut xf = vec![0.0; xf0.len()];
        operator.apply(site.into(), xf0, &mut xf)?;
        states.push((plot::label(site), xf));
    }
    // Further down, the rise of the gluon would flatten everything else.
    let xs = check::spread(operator.x()[0].max(1e-4), 0.999, 300);
    let panel = |(name, weights): check::Distribution| {
        let curve = |(label, xf): &(String, Vec<f64>)| {
            let points = xs
                .iter()
                .map(|&x| Ok((x, check::combine(weights, &operator.interpolate(xf, x)?))));
            Ok(Curve {
                label: label.clone(),
                points: points.collect::<Result<_, Error>>()?,
            })
        };
        Ok(Panel {
            title: name.into(),
            curves: states.iter().map(curve).collect::<Result<_, Error>>()?,
        })
    };
    [SINGLET, GLUON, U_VALENCE, D_VALENCE]
        .into_iter()
        .map(panel)
        .collect()
}
