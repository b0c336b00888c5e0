//! Curves over ln x, drawn as SVG.

use std::io;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::short;
use crate::Error;
use crate::physics::Site;

/// Okabe and Ito's colors, which people with color blindness can tell apart.
const COLORS: [RGBColor; 6] = [
    RGBColor(0, 0, 0),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];
pub(super) const MAX_CURVES: usize = COLORS.len();

pub(super) struct Curve {
    pub label: String,
    pub points: Vec<(f64, f64)>,
}

pub(super) struct Panel {
    pub title: String,
    pub curves: Vec<Curve>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

pub(super) fn label(site: Site) -> String {
    format!("Q² = {} GeV², nf = {}", short(site.q2), site.nf)
}

/// Draws up to four panels.
pub(super) fn write(path: &Path, title: &str, panels: &[Panel]) -> Result<(), Error> {
    // plotters escapes markup, but XML has no way to hold control characters.
    let title = title.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    let mut svg = String::new();
    let mut draw = || -> Drawn {
        let page = SVGBackend::with_string(&mut svg, (1100, 850)).into_drawing_area();
        page.fill(&WHITE)?;
        let (legend, charts) = page
            .titled(&title, ("sans-serif", 26))?
            .split_vertically(50);
        draw_legend(&legend, panels.first().map_or(&[], |panel| &panel.curves))?;
        for (area, panel) in charts.split_evenly((2, 2)).iter().zip(panels) {
            draw_panel(area, panel)?;
        }
        page.present()
    };
    draw()
        .map_err(io::Error::other)
        .and_then(|()| std::fs::write(path, svg))
        .map_err(Error::io("write", path))
}

/// One legend for all panels, where it hides no curve.
fn draw_legend(area: &Area<'_>, curves: &[Curve]) -> Drawn {
    for (index, (curve, color)) in (0..).zip(curves.iter().zip(COLORS)) {
        let (x, y) = (120 + 320 * (index % 3), 16 + 22 * (index / 3));
        area.draw(&PathElement::new(
            [(x, y), (x + 20, y)],
            color.stroke_width(2),
        ))?;
        area.draw(&Text::new(
            curve.label.as_str(),
            (x + 28, y - 6),
            ("sans-serif", 16),
        ))?;
    }
    Ok(())
}

fn draw_panel(area: &Area<'_>, panel: &Panel) -> Drawn {
    let points = || panel.curves.iter().flat_map(|curve| &curve.points);
    let x_low = points().map(|point| point.0).fold(0.5, f64::min);
    let (low, high) = points().fold((0.0_f64, 0.0_f64), |(low, high), point| {
        (low.min(point.1), high.max(point.1))
    });
    let margin = if high - low > 1e-200 {
        0.05 * (high - low)
    } else {
        1.0
    };

    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, ("sans-serif", 21))
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(62)
        .build_cartesian_2d((x_low..1.0).log_scale(), low - margin..high + margin)?;
    let tick = |value: &f64| {
        if value.abs() < 1e-6 * margin {
            "0".into()
        } else {
            short(*value)
        }
    };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(225, 225, 225))
        .label_style(("sans-serif", 15))
        .x_desc("x")
        .x_label_formatter(&|x| format!("{x:.0e}").replace("e0", ""))
        .y_label_formatter(&tick)
        .draw()?;
    for (curve, color) in panel.curves.iter().zip(COLORS) {
        let style = color.stroke_width(2);
        chart.draw_series(LineSeries::new(curve.points.iter().copied(), style))?;
    }
    Ok(())
}
