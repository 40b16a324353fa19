//! The `tbs` program.

fn main() -> std::process::ExitCode {
    tbs::run_command_line()
}
