fn main() {
    let args: Vec<String> = std::env::args().collect();
    let run = || -> geolimit::Result<()> {
        let mut p = geolimit::Problem::from_file(&args[2])?;
        p.set_all(args[3..].iter().filter_map(|a| a.split_once('=')))?;
        let s = geolimit::Analysis::new().on_pass(|p| eprintln!("{p}")).solve(&p)?;
        eprintln!("{} {:?}", s.summary(), s.summary().effort);
        if args.iter().any(|a| a == "--json") { println!("{}", s.summary().to_json()); }
        Ok(())
    };
    if let Err(e) = run() { eprintln!("{e}"); }
}
