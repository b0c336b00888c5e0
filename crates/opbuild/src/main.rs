//! The `opbuild` command.

fn main() -> std::process::ExitCode {
    opbuild::run_command(std::env::args_os()).into()
}
