//! Colour refinement: sorts blank nodes into cells, until those of a cell have surroundings that look
//! alike however far one goes.
//!
//! Nodes and statements are both vertices, and a mention is an edge. A cell is a range of one array,
//! and is known by its start. Every choice here must go by cells and keys, and never by the number of
//! a vertex, since the order of the cells has to be the same for isomorphic groups.

use std::collections::VecDeque;

use super::group::{Group, Node};

#[derive(Clone, Copy, Default)]
struct Vertex {
    place: u32,
    cell: u32,
    edges_start: u32,
    edges_end: u32,
    /// Stands for its edges to the splitter, and is 0 if there are none.
    key: u64,
}

#[derive(Clone, Copy, Default)]
struct Edge {
    to: u32,
    /// Which of the statement's mentions it is.
    slot: u32,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    end: u32,
    is_queued: bool,
}

/// It keeps its room from one group to the next.
#[derive(Default)]
pub(super) struct Partition {
    node_count: usize,
    /// The nodes, and then the statements.
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    /// The vertices, cell by cell.
    order: Vec<u32>,
    cells: Vec<Cell>,
    /// How many of the cells hold nodes.
    node_cells: usize,
    splitters: VecDeque<u32>,
    touched: Vec<u32>,
}

impl Partition {
    pub fn refine(&mut self, group: &Group) {
        self.link(group);
        self.start_by_shape(group);
        let mut touched = std::mem::take(&mut self.touched);
        while self.node_cells < self.node_count
            && let Some(splitter) = self.splitters.pop_front()
        {
            self.touch_neighbours(splitter, &mut touched);
            let mut rest = &touched[..];
            while let Some(&first) = rest.first() {
                let cell = self.vertex(first).cell;
                let count = rest.iter().take_while(|&&v| self.vertex(v).cell == cell);
                let of_cell;
                (of_cell, rest) = rest.split_at(count.count());
                self.split(cell, of_cell);
            }
            for vertex in touched.drain(..) {
                self.vertices[vertex as usize].key = 0;
            }
        }
        self.touched = touched;
    }

    /// The cells of nodes, in order. The order within one means nothing.
    pub fn cells(&self) -> impl Iterator<Item = &[Node]> {
        self.order[..self.node_count].chunk_by(|&a, &b| self.vertex(a).cell == self.vertex(b).cell)
    }

    fn vertex(&self, vertex: u32) -> &Vertex {
        &self.vertices[vertex as usize]
    }

    fn link(&mut self, group: &Group) {
        self.node_count = group.node_count();
        self.vertices.clear();
        self.vertices
            .resize(self.node_count + group.len(), Vertex::default());
        for statement in 0..group.len() {
            for &node in group.nodes(statement) {
                self.vertices[node as usize].edges_end += 1;
                self.vertices[self.node_count + statement].edges_end += 1;
            }
        }
        let mut total = 0;
        for vertex in &mut self.vertices {
            vertex.edges_start = total;
            total += std::mem::replace(&mut vertex.edges_end, total);
        }
        self.edges.resize(total as usize, Edge::default());
        for statement in 0..group.len() {
            let vertex = (self.node_count + statement) as u32;
            for (slot, &node) in (0..).zip(group.nodes(statement)) {
                for (from, to) in [(node, vertex), (vertex, node)] {
                    let end = &mut self.vertices[from as usize].edges_end;
                    self.edges[*end as usize] = Edge { to, slot };
                    *end += 1;
                }
            }
        }
    }

    /// Makes one cell of the nodes, and one of the statements of each shape.
    fn start_by_shape(&mut self, group: &Group) {
        let shape = |vertex: u32| {
            let statement = (vertex as usize).checked_sub(group.node_count());
            statement.map(|statement| group.shape(statement))
        };
        self.order.clear();
        self.order.extend(0..self.vertices.len() as u32);
        self.order[self.node_count..].sort_unstable_by_key(|&vertex| shape(vertex));
        self.cells.clear();
        self.cells.resize(self.order.len(), Cell::default());
        self.splitters.clear();
        self.node_cells = 1;
        let mut place = 0;
        for members in self.order.chunk_by(|&a, &b| shape(a) == shape(b)) {
            let cell = place;
            for &vertex in members {
                self.vertices[vertex as usize].place = place;
                self.vertices[vertex as usize].cell = cell;
                place += 1;
            }
            self.cells[cell as usize].end = place;
            // Statements of one shape have equally many nodes, so the cell of all nodes splits none.
            if cell > 0 {
                self.cells[cell as usize].is_queued = true;
                self.splitters.push_back(cell);
            }
        }
    }

    /// Gives keys to the neighbours of a cell, and lists them by cell and key.
    fn touch_neighbours(&mut self, splitter: u32, touched: &mut Vec<u32>) {
        let cell = &mut self.cells[splitter as usize];
        cell.is_queued = false;
        for &member in &self.order[splitter as usize..cell.end as usize] {
            let member = self.vertices[member as usize];
            for edge in &self.edges[member.edges_start as usize..member.edges_end as usize] {
                let key = &mut self.vertices[edge.to as usize].key;
                if *key == 0 {
                    touched.push(edge.to);
                }
                *key += weight(edge.slot);
            }
        }
        touched.sort_unstable_by_key(|&vertex| (self.vertex(vertex).cell, self.vertex(vertex).key));
    }

    /// Moves the touched vertices of a cell to its end, where those of each key become a cell.
    /// The time does not depend on how many others there are.
    fn split(&mut self, cell: u32, touched: &[u32]) {
        let Cell { end, is_queued } = self.cells[cell as usize];
        let first_touched = end - touched.len() as u32;
        let (mut piece, mut last_key) = (cell, 0);
        for (place, &vertex) in (first_touched..).zip(touched) {
            let Vertex {
                place: old_place,
                key,
                ..
            } = *self.vertex(vertex);
            let displaced = self.order[place as usize];
            self.order.swap(place as usize, old_place as usize);
            self.vertices[displaced as usize].place = old_place;
            if key != last_key && place != cell {
                self.cells[piece as usize].end = place;
                piece = place;
                self.node_cells += usize::from((cell as usize) < self.node_count);
            }
            last_key = key;
            self.vertices[vertex as usize].place = place;
            self.vertices[vertex as usize].cell = piece;
        }
        self.cells[piece as usize].end = end;

        // As Hopcroft saw, once a cell has been a splitter, all but one of its pieces will do.
        let next = |&piece: &u32| Some(self.cells[piece as usize].end).filter(|&next| next < end);
        let largest = std::iter::successors(Some(cell), next)
            .max_by_key(|&piece| self.cells[piece as usize].end - piece);
        let spared = if is_queued { Some(cell) } else { largest };
        let mut piece = cell;
        while piece < end {
            if Some(piece) != spared {
                self.cells[piece as usize].is_queued = true;
                self.splitters.push_back(piece);
            }
            piece = self.cells[piece as usize].end;
        }
    }
}

/// A key is a sum of these, which is never 0 and cannot overflow. Should two sums be equal by chance,
/// a cell stays whole that could be split, and the search makes up for that.
fn weight(slot: u32) -> u64 {
    let mixed = (u64::from(slot) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(mixed) >> 32) | 1
}
