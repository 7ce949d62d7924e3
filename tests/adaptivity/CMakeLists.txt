pick_up_tests()
