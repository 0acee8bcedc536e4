"""The words of headers. Each line gives a meaning, and then the words that have it.

The languages are English, German, French, Spanish, Italian, Portuguese, Dutch, Polish, Czech, the
Nordic ones, Turkish, Russian, Chinese, Japanese and Korean; the odd abbreviations are SAP's.
A word of the meaning is a word for itself. A line that begins with a space goes on.
"""

WORDS = """
: of the a an at on in for is der die das des am de du d la le les l el del di da do van het w z
 2d во

id: ident identifier identifiant identificador kennung uid uuid guid key sku imsi msisdn
 klíč идентификатор
number: no nr nro num nbr nummer numero numer číslo numara № номер 号 番号 编号 번호
reference: ref référence referenz referencia riferimento
code: codigo codice kod kode код 代码 编码 コード
name: nom nome naam nazwa název namn navn nimi adı имя название наименование 名 名称 이름
label: title titel description desc bezeichnung benennung désignation libellé descripción
 descrizione descrição omschrijving opis mark
note: notes comment comments remark remarks memo bemerkung kommentar notiz remarque commentaire nota
 notas observaciones opmerking
nombre:
item: article artikel articulo articolo artigo product produkt produit producto prodotto produto
 goods ware cargo towar zboží товар 商品 产品 品目 品
material: matériel materiale werkstoff matériau matière materiaal materiał materiál материал
 材料 材质 材質
grade: alloy species legierung güte holzart alliage nuance aleación
profile: section profil querschnitt perfil profilo profiel
part: teil bauteil pieza peça pezzo onderdeel деталь 部品 零件
job: task test testcase testfall suite module
 spec file filename path nodeid aufgabe tâche tarea datei fichier
order: ordered po so purchase purchased auftrag bestellung bestell commande cde pedido orden ordine
 encomenda bestel bestelling zamówienie zamówienia objednávka objednávky ordre tilaus sipariş
 заказ заказа 订单 下单 注文 受注 発注 주문
order number: vbeln ebeln
customer: cust client kunde kunden cliente klant klient klienta kund zákazník asiakas müşteri
 клиент 客户 顧客 고객
user: subscriber account member teilnehmer abonné abonado abonnee usuario utente assinante абонент
 用户 cpe
site: tower mast standort pylône antenna torre emplazamiento sito вышка 基站 基地局
row: index idx zeile
line: pos zeilen ligne linea linha riga regel 明細
line item: lineitem
type: typ tipo kind model modell modèle modelo тип 类型 車種
class: category klasse kategorie classe catégorie categoria clase band tier level flag rank
status: statut estado stato zustand статус 状态
company: firm firma société empresa azienda carrier supplier vendor owner
vehicle: truck lorry trailer container bin bar roll stange barre barra
 lkw fahrzeug camion véhicule vehículo veicolo 车辆 車両
plate: registration reg rego licence license vin kennzeichen immatriculation matrícula placa targa
 kenteken
driver: fahrer chauffeur conducteur conductor autista motorista kierowca водитель
set: group subset gruppe ensemble groupe conjunto grupo insieme gruppo groep набор группа 集合
sets: groups gruppen groupes conjuntos grupos
element:
items: members elements articles products parts teile articulos articoli
covers: covered cover coverage included include includes contains allowed eligible reachable
 visible serves served feasible ok active

date: dt day days datum tag tage jour fecha día data giorno dag dato dia päivä pvm tarih tarihi
 дата 日 日期 日付 일 일자 날짜
time: tm hour zeit uhrzeit heure hora ora orario tijd czas godzina čas tid aika saat время
 时间 時刻 時間 시간 temps tiempo tempo
date time: datetime timestamp zeitpunkt 日時
utc: gmt local
ready: bereit bereitstellung abholbereit prêt prête listo lista pronto pronta gereed klaar gotowe
 gotowości připraveno klar valmis hazır готов готовности 就绪 備貨
release: released freigabe
available: avail availability verfügbar verfügbarkeit disponible disponibilité disposition dispo
 disponibilidad disponibile disponibilità disponível beschikbaar dostępne dostępności tillgänglig
 可用 可能
available date: mbdat
earliest: frühester früheste frühestens frühestes temprana vroegste najwcześniej 最早
arrival: arrive arrives ankunft eingang arrivée llegada arrivo chegada aankomst 入荷
start: begin opens beginn anfang début inicio inizio начало 开始 開始
from: after ab von desde dal vanaf od från fra
pickup: collection abholung abhol enlèvement recogida ritiro coleta ophaal 提货 集荷
destination: dest ziel zielort bestimmungsort destino destinazione bestemming 目的地 届け先
origin: origine origen origem herkunft
route: lane tour tournée ruta rota маршрут
created: creation create placed entered entry booked booking received erstellt angelegt erfasst
 créé créée création creado creación creazione criado criação aangemaakt utworzenia создания 创建
created date: erdat audat
deadline: cutoff frist stichtag échéance plazo scadenza prazo uiterste uiterlijk срок дедлайн 截止
 期限 締切 마감
due: fällig fälligkeit vencimiento vencimento verval termin termín eräpäivä
due date: 納期 交期 납기
latest: spätester späteste spätestens spätestes tard laatste najpóźniej senast 最晚 最迟
limit: limite grenze
required: require need needed requested request req wanted desired promised promise commit
 committed target wunsch gewünscht gewünschtes soll souhaitée souhaité demandée requise requerida
 solicitada deseada compromiso richiesta desejada gewenste önskad 要求 希望
planned: plan scheduled schedule expected estimated est confirmed geplant geplantes prévue prévu
 prevista previsto estimada programada gepland geplande planowana плановая 计划 预计 予定
ship: shipping shipment dispatch despatch departure depart loading versand warenausgang verlade
 lade expédition envoi départ envío despacho salida spedizione expedição verzend verzending wysyłki
 gi expedice sevk отгрузки 发货 出荷 発送 출고
ship date: wadat
planned ship date: etd
delivery: deliver deliv dlv liefer lieferung anlieferung zustellung livraison entrega consegna
 lever levering aflever dostawy dodání leverans toimitus teslim teslimat доставки поставки 交货
 交付 送达 配送 納品 배송
delivery date: lfdat edatu eta
by: before
not:
off:
until: till to bis hasta jusqu entro até tot до
end: finish completion closes ende fin fine fim einde конец 结束 終了
window: tw slot fenster fenêtre créneau ventana
past: actual shipped delivered dispatched fulfilled completed closed cancelled canceled cancel
 returned return updated modified recorded printed exported ist geliefert versendet geändert livré
 livrée entregado real réelle effettiva 实际
patience:
wait: waiting wartezeit attente espera attesa
delay:
slack: puffer

weight: wt wgt wght weigh mass masse gewicht gew poids pds peso waga masa hmotnost váha vikt vekt
 vægt paino ağırlık вес масса 重量 重さ 중량 무게 tonnage
gross weight: brgew gw 毛重
net weight: ntgew nw 净重
gross: brutto brut bruto lordo brüt брутто
net: netto neto líquido нетто
other: tare tara volumetric dimensional chargeable billable upload uplink ul upstream wind clock
 std stddev min minimum percent pct ratio factor offcut waste
kerf: blade schnittfuge schnittbreite sägeblatt
volume: vol volumen cube cubic cubage cubicaje rauminhalt objętość objem volym hacim объем 体积 容積
 体積 부피
area: surface fläche superficie footprint oppervlakte площадь 面积
pallets: pallet plt plts paletten palette palettes palets palés bancali paletes palety ldm lademeter
 паллет 托盘
length: len lg länge longueur largo lunghezza comprimento lengte długość délka längd lengde længde
 pituus uzunluk boy длина 长度 長さ 길이
longitud:
width: beamwidth hpbw breite öffnungswinkel largeur ouverture ancho anchura apertura larghezza
 largura breedte szerokość šířka bredd ширина 宽度 幅
average: avg mean median
height: depth thickness höhe dicke stärke hauteur épaisseur alto altura espesor altezza hoogte
 altitude elevation diameter durchmesser diamètre diámetro высота 高度
raw: rough roh
finished: fertig fini finie acabado acabada finita
cut: cutting zuschnitt schnitt coupe corte taglio zaag
size: größe taille tamaño dimensione tamanho grootte rozmiar storlek размер 大小 サイズ
duration: dur elapsed runtime took dauer laufzeit durée duración durata duração duur varighet
 длительность 时长 耗时 所要時間
run: execution exec processing wall bearbeitung ausführung exécution ejecución
effort: points workload aufwand
demand: bedarf nachfrage demande demanda domanda vraag спрос 需求 需要
load: payload last ladung nutzlast charge carga carico lading нагрузка 负载
rate:
speed: bitrate geschwindigkeit vitesse débit velocidad velocità velocidade snelheid prędkość
 rychlost hastighet hız скорость 速率 速度
bandwidth: bw bandbreite banda bandbreedte przepustowość 带宽 帯域
download: down downlink downstream dl descendant bajada descarga
sold: subscribed contracted provisioned service package tariff tarif gebucht contratada souscrit
traffic: trafic tráfico traffico трафик 流量
throughput: durchsatz
quantity: qty qnty qte quantité quant menge cantidad cant quantità qta quantidade qtd qtde
 hoeveelheid ilość množství mängd määrä miktar количество кол
 数量 수량 kwmeng lfimg
count: cnt copies replicas anzahl anz zahl nb aantal liczba počet antal antall adet
 个数 件数 個数 本数 枚数 개수
pieces: piece pcs pc pce units stück stk pièce pièces piezas unidades uds pezzi pz peças stuks stuk
 sztuk szt ks kpl шт штук cartons boxes cases packages parcels colli colis bultos
each: ea per apiece single einzel pro je par por unitaire unitario unitaria jednostkowa
 единицы 单 単
each time: hourly
unit: uom um einheit unité unidad unità unidade eenheid jednostka jednotka enhet birim
 ед 单位 単位
measure: measurement mesure medida misura изм
weight unit: gewei
total: totals totale totaal sum subtotal extended ext overall gesamt summe ges insgesamt somme suma
 soma razem celkem summa totalt yhteensä toplam итого всего общий 合计 合計 总 总计 総 합계
amount: amt
value: val
sales: sale invoice paid rechnung facture factura fattura factuur
money: revenue profit tax vat discount freight payment pay balance credit insurance billing margin
 betrag wert umsatz zahlung montant importe valor importo valore bedrag kwota wartość сумма 金额
 金額 mrr arpu
cost: costs price fee kosten preis coût prix costo coste precio prezzo custo preço prijs cena koszt
 pris hinta fiyat цена стоимость 价格 成本 単価 費用
currency: usd eur euro gbp chf cad aud jpy cny rmb inr brl mxn pln sek $ € £ ¥
max: maximum maximal maximale máximo máxima massimo макс 最大
capacity: cap kapazität capacité capacidad capacità capacidade capaciteit pojemność вместимость
 грузоподъемность 容量 载重
stock: inventory owned fleet bestand lager inventario voorraad остаток 库存 在庫
postcode: zip postal plz phone tel telephone year
penalty: strafe pénalité penalización

lat: latitude breitengrad latitud latitudine breedtegraad enlem широта 纬度 緯度 위도
lon: longitude lng long längengrad longitudine lengtegraad boylam долгота 经度 経度 경도
x:
y:
geo: gps wgs wgs84 decimal dec geographic geogr geographische
coordinates: coordinate coords coord coordonnées koordinaten coordenadas координаты 坐标
point:
location:
position:
geometry: wkt geom
azimuth: azimut azimute azymut az азимут 方位角
bearing: peilung
angle: winkel ángulo angolo
direction: richtung dirección direzione orientation ausrichtung
heading:
distance: dist entfernung abstand distanz distancia distanza afstand odległość vzdálenost avstånd
 расстояние 距离 距離
range: reach reichweite portée alcance portata bereik
radius: rayon radio raggio
beam:
"""
