//! Stops Gmsh from starting programs, with a seccomp filter on Linux.

#[cfg(not(target_os = "linux"))]
pub(super) use elsewhere::Confinement;
#[cfg(target_os = "linux")]
pub(super) use linux::Confinement;

#[cfg(target_os = "linux")]
mod linux {
    use seccompiler::{
        BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
        SeccompRule,
    };
    use std::collections::BTreeMap;

    #[derive(Clone)]
    pub(in crate::import::gmsh) struct Confinement(BpfProgram);

    impl Confinement {
        /// A filter that lets threads be made, and no process. `None` on a processor that it does
        /// not know.
        pub fn new() -> Option<Self> {
            let is_no_thread = SeccompCmpOp::MaskedEq(libc::CLONE_THREAD as u64);
            let makes_process =
                SeccompCondition::new(0, SeccompCmpArgLen::Dword, is_no_thread, 0).ok()?;
            let denied = BTreeMap::from([
                (
                    libc::SYS_clone,
                    vec![SeccompRule::new(vec![makes_process]).ok()?],
                ),
                // A filter cannot read its flags. Told that it does not exist, the C library uses
                // `clone`.
                (libc::SYS_clone3, vec![]),
                #[cfg(target_arch = "x86_64")]
                (libc::SYS_fork, vec![]),
                #[cfg(target_arch = "x86_64")]
                (libc::SYS_vfork, vec![]),
            ]);
            let refusal = SeccompAction::Errno(libc::ENOSYS as u32);
            let processor = std::env::consts::ARCH.try_into().ok()?;
            let filter =
                SeccompFilter::new(denied, SeccompAction::Allow, refusal, processor).ok()?;
            filter.try_into().ok().map(Self)
        }

        /// Confines the calling thread for good, with all that it starts.
        pub fn enter(&self) -> std::io::Result<()> {
            seccompiler::apply_filter(&self.0).map_err(|_| std::io::ErrorKind::Unsupported.into())
        }

        #[cfg(any(test, not(feature = "gmsh-sys")))]
        pub fn impose_on(&self, command: &mut std::process::Command) {
            use std::os::unix::process::CommandExt;
            let confinement = self.clone();
            // SAFETY: between fork and exec this makes two system calls, and neither allocates nor
            // locks.
            unsafe { command.pre_exec(move || confinement.enter()) };
        }
    }

    #[test]
    fn a_confined_program_runs_but_cannot_start_another() {
        let folder = tempfile::tempdir().unwrap();
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", "echo > own; touch started; true"])
            .current_dir(&folder);
        Confinement::new().unwrap().impose_on(&mut shell);
        shell.output().unwrap();
        assert!(folder.path().join("own").exists() && !folder.path().join("started").exists());
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    #[derive(Clone)]
    pub(in crate::import::gmsh) enum Confinement {}

    impl Confinement {
        pub fn new() -> Option<Self> {
            None
        }

        #[cfg(feature = "gmsh-sys")]
        pub fn enter(&self) -> std::io::Result<()> {
            match *self {}
        }

        #[cfg(not(feature = "gmsh-sys"))]
        pub fn impose_on(&self, _: &mut std::process::Command) {
            match *self {}
        }
    }
}
