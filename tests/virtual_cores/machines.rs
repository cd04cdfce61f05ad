//! Machine files.

use starloom::sync::virtual_cores::{Machine, Rate, Stalls};

use crate::{MACHINE, machine};

#[test]
fn a_machine_displays_as_its_file() {
    let stalls = Stalls {
        every_microseconds: 3,
        microseconds: 4,
    };
    let mut stalling = machine().with_stalls(Some(stalls)).unwrap();
    stalling.name = r#"a "quoted\" name"#.to_owned();
    let shipped = ["laptop", "server", "reference"].map(|name| Machine::named(name).unwrap());
    for machine in shipped.into_iter().chain([stalling]) {
        assert!(Rate::ALL.iter().all(|&it| machine.nanoseconds(it) >= 0.0));
        assert_eq!(Machine::from_toml(&machine.to_string()), Ok(machine));
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    for (good, bad, cause) in [
        ("cores = 8", "cores = 0", "`cores` must be 1 to 128, not 0"),
        ("cores = 8", "cores = 129", "not 129"),
        ("cores = 8", "", "missing field `cores`"),
        ("group = 4", "group = 0", "`cores-per-group` must be"),
        ("near = 100", "near = 0", "`near` must be"),
        ("near = 100", "near = nan", "`near` must be"),
        ("batch = 10", "batch = -1", "`batch` must be"),
        ("near = 100", "nearby = 100", "unknown variant `nearby`"),
        (
            "batch = 10",
            "[stalls]\nevery-microseconds = 0\nmicroseconds = 1",
            "a core would never run",
        ),
    ] {
        let error = Machine::from_toml(&MACHINE.replace(good, bad)).unwrap_err();
        assert!(error.to_string().contains(cause), "{bad}: {error}");
    }
}
