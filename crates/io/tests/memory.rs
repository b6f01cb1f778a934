//! What a file says and the graph does not keep takes no memory. The allocator counts, so this is a
//! program of its own, with one test.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use nashnet_io::Reader;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn memory_follows_the_graph_that_is_kept() {
    // The middle part is repeated, with `@` counting.
    let mut files = vec![
        ["graph [ node [\n", "a 1\n", "id 1 ] ]"],
        ["graph [ node [\n", "label 1\n", "id 1 ] ]"],
        ["graph [ node [ id 1\n", "a@ 1 name 1\n", "] ]"],
        ["graph [ node [ id 1 ] edge [ source 1 target 1\n", "a@ 1\n", "] ]"],
        ["*Vertices 1\n", "1 a@\n", ""],
    ];
    if cfg!(feature = "json") {
        files.push(["{\"nodes\": [{\n", "\"a@\":0,\"name\":1,\n", "\"id\": 1}]}"]);
        files.push(["{\"nodes\": [1], \"x\": [\n", "[0],\n", "0]}"]);
    }
    if cfg!(feature = "xml") {
        files.push(["<gexf><graph>\n", "<node id='1' label='@'/>\n", "</graph></gexf>"]);
    }
    for [start, middle, end] in files {
        let repeated: String = (0..60_000).map(|n| middle.replace('@', &n.to_string())).collect();
        let file = [start, &repeated, end].concat();
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        assert_eq!(Reader::new().graph(file.as_bytes()).unwrap().value().node_count(), 1);
        // That is room for the reader's buffers, and less than 20 bytes for each repeat.
        let used = PEAK.load(Relaxed) - before;
        assert!(used < 1 << 20, "{used} bytes for {start}{middle}");
    }
    // Repeats are merged as they come, so twice as many take no more memory.
    let [fewer, more] = [750_000, 1_500_000].map(|count| {
        let file = "1 2\n2 3\n3 3\n3 3\n".repeat(count);
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        let loaded = Reader::new().graph(file.as_bytes()).unwrap();
        let weights = [(0, 1), (2, 2)].map(|(from, to)| loaded.value().weight(from, to));
        assert_eq!(weights, [Some(count as f64), Some(2.0 * count as f64)]);
        assert!(loaded.notes()[0].to_string().contains(&format!("{} repeated", 4 * count - 3)));
        PEAK.load(Relaxed) - before
    });
    assert!(more < fewer + fewer / 4, "{fewer} bytes, then {more}");
}
