use crate::sandbox::Sandbox;

fn drawn(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.run(&format!("draw {arguments} -o -")).ok().stdout
}

#[test]
fn the_extension_chooses_between_a_figure_and_a_page() {
    let sandbox = Sandbox::new();
    sandbox.run("draw barbell.edges triangles.txt -o g.svg").ok();
    assert!(sandbox.read("g.svg").contains("<title>d: community 1</title>"));
    sandbox.run("draw barbell.edges triangles.txt -o g.HTML --game cfg-noncoop").ok();
    assert!(sandbox.read("g.HTML").contains("switch from 0 to 1"));
}

#[test]
fn without_communities_the_game_is_played() {
    let sandbox = Sandbox::new();
    assert_eq!(drawn(&sandbox, "barbell.edges"), drawn(&sandbox, "barbell.edges triangles.txt"));
    let communities = drawn(&sandbox, "barbell.edges -p communities");
    assert!(communities.contains("community 0: 3 nodes around c, 86% inside"));
    assert!(drawn(&sandbox, "barbell.edges -p potential -g cfg-noncoop").contains("potential"));
}

#[test]
fn a_matrix_holds_the_measure_asked_for() {
    let sandbox = Sandbox::new();
    // Node c has one link into the other three, and moving there changes Q by -1/7 - 9/98.
    assert!(drawn(&sandbox, "barbell.edges triangles.txt -p legitimacy").contains(">0.33<"));
    let rm = drawn(&sandbox, "barbell.edges triangles.txt -p rm");
    assert!(rm.contains(">−235<") && rm.contains("× 1000 "), "{rm}");
    sandbox.write("some.txt", "a b c\n");
    sandbox.run("draw barbell.edges some.txt -p rm -o -").refuses("exactly one community");
}

#[test]
fn levels_come_from_files_or_from_the_folder_that_detect_wrote() {
    let sandbox = Sandbox::new();
    sandbox.write("all.txt", "a b c d e f\n");
    let picture = drawn(&sandbox, "barbell.edges -p hierarchy --levels triangles.txt all.txt");
    assert!(picture.contains(">2 communities<") && picture.contains(">1 community<"));
    sandbox.run("detect barbell.edges --levels levels").ok();
    assert!(drawn(&sandbox, "barbell.edges -p hierarchy --levels levels").contains(">level 1<"));
    sandbox.run("draw barbell.edges -p hierarchy --levels . -o h.svg").refuses("level-0.txt");
}

#[test]
fn a_flow_comes_from_a_table_of_memberships() {
    let sandbox = Sandbox::new();
    sandbox.write("memberships.csv", "time,node,community\nt1,\"a,b\",1\nt2,\"a,b\",2\nt1,c,1\n");
    assert!(drawn(&sandbox, ". -p flow").contains("1 node from 1 to 2"));
    sandbox.run("draw barbell.edges -p flow -o f.svg").refuses("columns time,node,community");
    sandbox.pipe("time,node,community\nt1,a\n", "draw - -p flow -o f.svg").refuses("line: 2");
}

#[test]
fn a_page_of_communities_that_the_game_cannot_price_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("some.txt", "a b c\n");
    sandbox.run("draw barbell.edges some.txt -o g.html -g cfg-noncoop").ok().says("no payoffs");
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let sandbox = Sandbox::new();
    for (arguments, message) in [
        ("-o g.png", "g.png must end in .svg or .html"),
        ("-o g.html -p rm", "needs an .svg file"),
        ("-o g.svg -p page", "needs an .html file"),
        ("-o g.html --max-nodes 3", "does not take --max-nodes"),
        ("missing.txt -o g.svg", "missing.txt"),
    ] {
        sandbox.run(&format!("draw barbell.edges {arguments}")).refuses(message);
    }
    assert!(!sandbox.path("g.svg").exists());
    sandbox.write("graph", "a b\n");
    sandbox.run("draw barbell.edges -o zipped.svg.gz").ok();
    assert!(sandbox.gunzip("zipped.svg.gz").trim_ascii_end().ends_with(b"</svg>"));
    sandbox.run("draw graph -o graph").refuses("cannot hold both");
}

#[test]
fn draws_with_a_node_table() {
    let sandbox = Sandbox::new();
    sandbox.write("people.csv", crate::data::PEOPLE);
    sandbox.write("at.csv", "node,lon,lat\na,0,0\nb,1,0\nc,2,1\nd,3,1\ne,4,0\nf,5,0\n");
    let draw = |flags: &str| sandbox.run(&format!("draw barbell.edges triangles.txt -o - {flags}"));
    let from_file = draw("--positions at.csv").ok().stdout;
    assert!(!draw("--nodes at.csv --positions lon,lat --no-legend").ok().stdout.contains("(3)"));
    assert_ne!(from_file, draw("").ok().stdout);
    draw("--nodes people.csv --color-by office").ok().prints("c: community 0; office: Oslo");
    for picture in ["graph", "tree", "matrix"] {
        draw(&format!("--nodes people.csv -p {picture}")).ok().prints("office: Oslo (3)");
    }
    draw("--color-by office").refuses("no attribute \"office\"");
    draw("--positions people.csv").refuses("does not hold numbers");
    draw("-p tree --color-by office").refuses("does not take --color-by");
}
