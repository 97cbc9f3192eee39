//! The product as its users meet it. One binary holds all of these, to link only once.

mod assumptions;
mod blocks;
mod clouds;
mod command_line;
mod common;
mod criteria;
mod figures;
mod geometry;
mod geotechnics;
mod layout;
mod measured;
mod mesh_files;
mod methods;
mod misread_files;
mod misread_structures;
mod misreadings;
mod problem_files;
mod random;
mod random_structures;
mod saved_results;
mod seepage;
mod structures;
mod sweeps;
mod water;
mod wet_twins;
