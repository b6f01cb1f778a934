use nashnet_graph::{Cover, GraphError, Hierarchy, Partition};

#[test]
fn both_views_of_a_cover_agree() {
    let by_members = Cover::new(4, [vec![2, 0, 2], vec![], vec![1, 2]]).unwrap();
    let by_labels = Cover::from_memberships([vec![7], vec![1_000_000], vec![1_000_000, 7], vec![]]);
    assert_eq!(by_members, by_labels);
    assert_eq!(by_members.overlapping_nodes().collect::<Vec<_>>(), [2]);
    assert_eq!(
        by_members.to_partition(),
        Err(GraphError::NotAPartition { node: 2, memberships: 2 })
    );
    assert_eq!(by_members.completed().members(2), [3]);
    assert!(Cover::new(2, [[2]]).is_err());
}

#[test]
fn sorting_puts_the_largest_first() {
    let partition = Partition::new(["a", "b", "c", "c"]);
    let cover = partition.to_cover().sorted();
    assert_eq!(cover.communities().collect::<Vec<_>>(), [&[2, 3][..], &[0], &[1]]);
    assert_eq!(cover.to_partition(), Ok(partition));
}

#[test]
fn an_absorbed_community_has_every_container_as_parent() {
    let fine = Cover::new(5, [vec![0, 1], vec![2], vec![3, 4]]).unwrap();
    let coarse = Cover::new(5, [[0, 1, 2], [2, 3, 4]]).unwrap();
    let hierarchy = Hierarchy::new(vec![fine, coarse]).unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|c| hierarchy.parents(0, c)),
        [vec![0], vec![0, 1], vec![1], vec![]]
    );
    assert!(hierarchy.parents(1, 0).is_empty());
}

#[test]
fn groupings_behave_as_collections() {
    let partition: Partition = "abab".chars().collect();
    let cover = Cover::from(&partition);
    assert_eq!((partition[2], &cover[1]), (0, &[1, 3][..]));
    assert!(cover.iter().rev().eq([[1, 3], [0, 2]]));
    assert_eq!(cover.clone().into_iter().collect::<Vec<_>>(), [[0, 2], [1, 3]]);
    assert_eq!(Partition::try_from(&cover).as_ref(), Ok(&partition));
    assert_eq!(partition.to_string(), "{0, 2} {1, 3}");
    let hierarchy = Hierarchy::new(vec![cover.clone(), Cover::new(4, [[1]]).unwrap()]).unwrap();
    assert_eq!((&hierarchy[0], &*hierarchy.to_string()), (&cover, "{0, 2} {1, 3}\n{1}"));
    let same = Cover::new(4, [[2, 0], [3, 1]]).unwrap();
    assert_eq!(std::collections::HashSet::from([cover, same]).len(), 1);
    assert_eq!(Cover::default(), Partition::default().to_cover());
}

#[test]
fn labels_become_communities_in_their_order() {
    assert!(Cover::from_labels(&[9, 4, 9, 70]).communities().eq([&[1][..], &[0, 2], &[3]]));
}
