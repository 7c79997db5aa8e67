#include "edit/extrusions.h"

#include <Context.h>
#include <ExtrudeParams.h>
#include <GmshMessage.h>
#include <meshGEdge.h>
#include <meshGFace.h>

#include <numeric>

namespace wc {
namespace {

// Null unless its mesh is extruded.
const ExtrudeParams *extrusionOf(GEntity *entity) {
  const int dim = entity->dim();
  const ExtrudeParams *how = dim == 1   ? static_cast<GEdge *>(entity)->meshAttributes.extrude
                             : dim == 2 ? static_cast<GFace *>(entity)->meshAttributes.extrude
                             : dim == 3 ? static_cast<GRegion *>(entity)->meshAttributes.extrude
                                        : nullptr;
  return how && how->mesh.ExtrudeMesh ? how : nullptr;
}

bool isInPlace(GVertex *point) {
  return point && !point->mesh_vertices.empty() &&
         point->mesh_vertices[0]->point().distance(point->xyz()) <=
             CTX::instance()->geom.tolerance * CTX::instance()->lc;
}

// Whether Gmsh would make the same layers again: not after a refinement or a transform, nor of a
// higher order.
bool isAsExtruded(GEdge &curve) {
  const ExtrudeParams &how = *extrusionOf(&curve);
  const std::vector<int> &layers = how.mesh.NbElmLayer;
  if (curve.lines.empty())
    return curve.degenerate(1);
  return !isHighOrder(curve.lines[0]) && isInPlace(curve.getBeginVertex()) &&
         isInPlace(curve.getEndVertex()) &&
         (how.geo.Mode == COPIED_ENTITY ||
          curve.lines.size() == std::accumulate(layers.begin(), layers.end(), std::size_t{0}));
}

// A copy waits for its original, so each sweep meshes at least one more.
template <class Entity> void meshInTurn(const std::vector<Entity *> &entities) {
  for (std::size_t sweep = 0; sweep < entities.size(); sweep++)
    for (Entity *entity : entities)
      if (entity->meshStatistics.status == Entity::PENDING)
        entity->mesh(false);
}

// In the model's order, which unlike that of addresses is the same in every run.
template <class Entity>
std::vector<Entity *> ofDimension(GModel &model, int dim, const std::set<GEntity *> &among) {
  std::vector<Entity *> found;
  for (GEntity *entity : meshEntities(model))
    if (entity->dim() == dim && among.count(entity))
      found.push_back(static_cast<Entity *>(entity));
  return found;
}

bool isStructured(GFace *surface) {
  return surface->meshAttributes.method == MESH_TRANSFINITE || extrusionOf(surface);
}

} // namespace

Extrusions::Extrusions(GModel &source, const Selection &selection, bool hasViews) : model(source) {
  bool fits = !hasViews && model.getNumPartitions() == 0;
  for (GEntity *entity : meshEntities(model))
    if (entity->dim() == 3) {
      fits &= entity->getNumMeshElements() == 0;
      take(*static_cast<GRegion *>(entity));
    }
  if (!fits || !canFollow(selection))
    following.clear();
}

void Extrusions::take(GRegion &volume) {
  const ExtrudeParams *how = extrusionOf(&volume);
  GFace *base = how ? model.getFaceByTag(std::abs(how->geo.Source)) : nullptr;
  if (!base || !how->mesh.Recombine || how->mesh.QuadToTri != NO_QUADTRI)
    return;
  // Gmsh does not extrude from a mesh that it has only read, and embedded entities would stay
  // behind.
  if (base->meshStatistics.status != GFace::DONE || !volume.embeddedFaces().empty() ||
      !volume.embeddedEdges().empty())
    return;
  following.insert(&volume);
  const std::vector<GEdge *> rim = base->edges();
  for (GFace *surface : volume.faces())
    if (surface != base) {
      following.insert(surface);
      for (GEdge *curve : surface->edges())
        if (std::find(rim.begin(), rim.end(), curve) == rim.end())
          following.insert(curve);
    }
}

bool Extrusions::canFollow(const Selection &selection) const {
  const auto follows = [&](GEntity *entity) { return following.count(entity) > 0; };
  for (GEntity *entity : meshEntities(model)) {
    if (entity->getMeshMaster() != entity && (follows(entity) || follows(entity->getMeshMaster())))
      return false;
    if (!follows(entity))
      continue;
    if (!extrusionOf(entity) || selection.fixed.count(entity) || selection.chosen.count(entity))
      return false;
    if (entity->dim() == 2 && !static_cast<GFace *>(entity)->embeddedEdges().empty())
      return false;
    if (entity->dim() == 1) {
      const std::vector<GFace *> beside = entity->faces();
      if (!isAsExtruded(*static_cast<GEdge *>(entity)) ||
          !std::all_of(beside.begin(), beside.end(), follows))
        return false;
    }
  }
  return true;
}

void Extrusions::clear() {
  for (GFace *surface : ofDimension<GFace>(model, 2, following))
    deMeshGFace()(surface);
  for (GEdge *curve : ofDimension<GEdge>(model, 1, following))
    deMeshGEdge()(curve);
}

void Extrusions::rebuild() {
  if (following.empty())
    return;
  const auto curves = ofDimension<GEdge>(model, 1, following);
  const auto surfaces = ofDimension<GFace>(model, 2, following);
  meshInTurn(curves);
  meshInTurn(surfaces);
  std::for_each(curves.begin(), curves.end(), orientMeshGEdge());
  std::for_each(surfaces.begin(), surfaces.end(), orientMeshGFace());
  if (CTX::instance()->mesh.renumber) {
    model.renumberMeshVertices();
    model.renumberMeshElements();
  }
  model.destroyMeshCaches();
}

void noteBrokenStructure(const std::vector<GEntity *> &changed,
                         const std::set<GEntity *> &followers) {
  bool surfaceBroken = false, volumeBroken = false;
  const bool hasVolumes = !changed.empty() && changed.front()->model()->getNumRegions() > 0;
  for (GEntity *entity : changed) {
    if (entity->dim() == 1)
      for (GFace *surface : entity->faces()) {
        if (!isStructured(surface) || followers.count(surface))
          continue;
        surfaceBroken = true;
        // Gmsh then begins again with the curves. Volumes must be meshed from what we leave.
        if (!hasVolumes)
          surface->meshStatistics.status = static_cast<GEdge *>(entity)->meshStatistics.status =
              GEntity::PENDING;
      }
    if (entity->dim() == 2)
      for (GRegion *volume : entity->regions())
        volumeBroken |=
            (volume->meshAttributes.method == MESH_TRANSFINITE || extrusionOf(volume)) &&
            !followers.count(volume) && volume->getNumMeshElements() == 0;
  }
  if (volumeBroken)
    Msg::Warning("Gmsh cannot mesh the transfinite or extruded volumes from these surfaces any "
                 "more; mesh in 3D first, and then optimize");
  else if (surfaceBroken && hasVolumes)
    Msg::Info("Transfinite or extruded surfaces have changed: to mesh again, begin with Mesh 1");
}

} // namespace wc
