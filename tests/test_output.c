/* Where results go, and what writing them must leave alone. */
#include <sys/stat.h>
#include <unistd.h>

#include "support/process.h"

TEST(a_descriptor_is_written_where_it_stands) {
    enter_scratch_folder();
    write_text("log", "first\n");
    assert_run(shell("ln -s /dev/fd/1 mine; chebnash --version --output /dev/fd/1 >>log &&"
                     "chebnash --version --output mine >>log && test -L mine"),
               0, "", "");
    assert_string_equal(read_text("log"),
                        "first\nchebnash " CHEBNASH_VERSION "\nchebnash " CHEBNASH_VERSION "\n");
    shell("{ echo before; chebnash --version --output /dev/fd/1; echo after; } >log");
    assert_string_equal(read_text("log"), "before\nchebnash " CHEBNASH_VERSION "\nafter\n");
    assert_run(shell("chebnash --version --output /dev/fd/1 >&-"), 3, "", "cannot write /dev/fd/1");
}

TEST(links_and_fifos_are_written_through) {
    enter_scratch_folder();
    assert_run(shell("mkdir a b; ln -s ../b/second a/first; ln -s \"$PWD/b/third\" b/second;"
                     "ln -s new b/third; chebnash presets commons --output a/first && cat b/new"),
               0, "players:", "");
    assert_run(shell("chebnash keys --output a/first && cat b/new"), 0, "solver.degree", "");
    assert_string_equal(shell("find a b -type l | sort")->out, "a/first\nb/second\nb/third\n");
    assert_run(shell("ln -s loop loop; chebnash keys --output loop"), 3, "", "symbolic links");
    assert_run(shell("ln -s no/such lost; chebnash keys --output lost"), 3, "", "No such file");
    assert_run(shell("mkfifo fifo; timeout 60 cat fifo & chebnash keys --output fifo; wait;"
                     "test -p fifo && test -L loop && test -L lost"),
               0, "solver.degree", "");
}

TEST(a_replaced_file_keeps_its_owner_and_mode) {
    struct stat before, after;
    enter_scratch_folder();
    write_text("kept", "old\n");
    require(chmod("kept", 0640) == 0);
    if (chown("kept", 1234, 5678) != 0)
        print_message("This user cannot give a file away, so its owner is the writer.\n");
    require(stat("kept", &before) == 0);
    assert_run(shell("chebnash keys --output kept && cat kept"), 0, "solver.degree", "");
    require(stat("kept", &after) == 0);
    assert_int_equal(after.st_uid, before.st_uid);
    assert_int_equal(after.st_gid, before.st_gid);
    assert_int_equal(after.st_mode, before.st_mode);
}

TEST(the_longest_name_can_be_written_and_replaced) {
    enter_scratch_folder();
    for (int round = 0; round < 2; round++)
        assert_run(shell("chebnash keys --output %0255d && cat 0*", 0), 0, "solver.degree", "");
    assert_run(shell("chebnash keys --output %0256d", 0), 3, "", "name too long");
    assert_string_equal(shell("ls -A | wc -l")->out, "1\n");
}

TEST(the_game_is_never_written_over) {
    static const char *const commands[] = {"solve g.yaml --output g.yaml",
                                           "verify g.yaml --output \"$PWD/./g.yaml\"",
                                           "compare g.yaml --output soft",
                                           "sweep soft --vary decay=1:2:2 --output hard",
                                           "solve - --output g.yaml <g.yaml",
                                           "solve g.yaml >>hard",
                                           "solve g.yaml --output /dev/fd/1 >>g.yaml"};
    enter_scratch_folder();
    write_text("g.yaml", "players: 2\n");
    require(symlink("g.yaml", "soft") == 0 && link("g.yaml", "hard") == 0);
    for (int i = 0; i < COUNT_OF(commands); i++) {
        assert_run(shell("chebnash %s", commands[i]), 2, "", "the game is read from");
        assert_string_equal(read_text("g.yaml"), "players: 2\n");
    }
    assert_run(shell("cp g.yaml copy; chebnash solve g.yaml --output copy"), 0, "", "");
}

TEST(the_extension_picks_the_format_unless_one_is_given) {
    static const char *const cases[][2] = {{"a.svg", "</svg>"},
                                           {"b.JSON", "\"converged\": true"},
                                           {"c.svg.csv", "t,stock West,"},
                                           {"d.txt", "Accuracy:"},
                                           {"csv", "Accuracy:"},
                                           {"e.svg --format text", "Accuracy:"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        enter_scratch_folder();
        assert_run(shell("chebnash solve commons --output %s && cat ./*", cases[i][0]), 0,
                   cases[i][1], "");
    }
}

TEST(a_closed_pipe_has_a_status_and_no_message) {
    enter_scratch_folder();
    for (int named = 0; named < 2; named++) {
        const Run *run = shell("(chebnash solve commons --format csv --set simulation.step=1e-4 "
                               "--output %s; echo $? >status) | head -1",
                               named ? "/dev/fd/1" : "-");
        assert_contains(run->out, "t,stock West");
        assert_string_equal(run->err, "");
        assert_string_equal(read_text("status"), "3\n");
    }
}

RUN_TESTS(CASE(a_descriptor_is_written_where_it_stands), CASE(links_and_fifos_are_written_through),
          CASE(a_replaced_file_keeps_its_owner_and_mode),
          CASE(the_longest_name_can_be_written_and_replaced), CASE(the_game_is_never_written_over),
          CASE(the_extension_picks_the_format_unless_one_is_given),
          CASE(a_closed_pipe_has_a_status_and_no_message))
